package xls

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"crypto/rc4"
	"crypto/sha1"
	"encoding/binary"
	"errors"
	"hash"
	"slices"
	"unicode/utf16"

	"kaplan/internal/read/compound"
	"kaplan/internal/read/sheet"
)

// lock is how a workbook was encrypted: with RC4, and a key made in one of two ways.
// [MS-OFFCRYPTO] 2.3.5 and 2.3.6.
type lock struct {
	cryptoAPI      bool
	keySize        int
	salt, verifier []byte // the verifier is 16 bytes and their hash, encrypted
}

const saltSize, shortKey, longKey = 16, 5, 16

// decrypt undoes a stream's encryption, if it has any, and gives the password as compound.Unlock does.
func decrypt(stream []byte, password string) (string, error) {
	for rest := stream; ; {
		kind, data, after, ok := splitRecord(rest)
		if rest = after; !ok || kind == recordEOF {
			return "", nil
		}
		if kind != recordFilePass {
			continue
		}
		l, err := readLock(&record{data: data})
		if err != nil {
			return "", err
		}
		return compound.Unlock(password, func(password string) (bool, error) {
			secret := l.secret(password)
			if !l.opensWith(secret) {
				return false, nil
			}
			l.decrypt(stream, len(stream)-len(rest), secret)
			return true, nil
		})
	}
}

func readLock(r *record) (l lock, err error) {
	const usesRC4, firstVersion = 1, 1
	if r.u16() != usesRC4 {
		return l, errors.New("this workbook has a password of Excel 95's kind; open it in Excel and save it as .xlsx")
	}
	r.skip(2)
	if l.cryptoAPI = r.u16() != firstVersion; !l.cryptoAPI {
		l.keySize, l.salt, l.verifier = longKey, r.take(saltSize), r.take(saltSize+md5.Size)
	} else {
		r.skip(4)
		header := r.part(int(r.u32()))
		header.skip(16)
		l.keySize = cmp.Or(int(header.u32()/8), shortKey)
		r.skip(4)
		l.salt, l.verifier = r.take(saltSize), r.take(saltSize)
		r.skip(4)
		l.verifier = slices.Concat(l.verifier, r.take(sha1.Size))
	}
	if r.short || l.keySize < shortKey || l.keySize > longKey {
		return l, sheet.ErrDamaged
	}
	return l, nil
}

func (l lock) digest(parts ...[]byte) []byte {
	var h hash.Hash
	if h = md5.New(); l.cryptoAPI {
		h = sha1.New()
	}
	h.Write(slices.Concat(parts...))
	return h.Sum(nil)
}

// secret is what each block's key is made from.
func (l lock) secret(password string) []byte {
	var text []byte
	for _, unit := range utf16.Encode([]rune(password)) {
		text = binary.LittleEndian.AppendUint16(text, unit)
	}
	if l.cryptoAPI {
		return l.digest(l.salt, text)
	}
	return l.digest(bytes.Repeat(slices.Concat(l.digest(text)[:shortKey], l.salt), 16))[:shortKey]
}

// mask gives the bytes that a block was combined with.
func (l lock) mask(secret []byte, block int) []byte {
	key := l.digest(secret, binary.LittleEndian.AppendUint32(nil, uint32(block)))[:l.keySize]
	if l.keySize == shortKey {
		key = append(key, make([]byte, longKey-shortKey)...)
	}
	cipher, _ := rc4.NewCipher(key) // readLock has checked its size
	mask := make([]byte, blockSize)
	cipher.XORKeyStream(mask, mask)
	return mask
}

const blockSize = 1024

func (l lock) opensWith(secret []byte) bool {
	plain := l.mask(secret, 0)[:len(l.verifier)]
	for i, b := range l.verifier {
		plain[i] ^= b
	}
	return bytes.Equal(l.digest(plain[:saltSize]), plain[saltSize:])
}

// plainRecords are never encrypted: BOF, UsrExcl, FileLock, InterfaceHdr, RRDInfo and RRDHead.
// Nor are the headers of records, or where a sheet starts. [MS-XLS] 2.2.10.
var plainRecords = []uint16{recordBOF, 0x0194, 0x0195, 0x00e1, 0x0196, 0x0138}

func (l lock) decrypt(stream []byte, offset int, secret []byte) {
	block, mask := -1, []byte(nil)
	for {
		kind, data, _, ok := splitRecord(stream[offset:])
		if !ok {
			return
		}
		start := offset + headerSize
		offset = start + len(data)
		if kind == recordBoundSheet {
			start += 4
		} else if slices.Contains(plainRecords, kind) {
			continue
		}
		for i := start; i < offset; i++ {
			if i/blockSize != block {
				block = i / blockSize
				mask = l.mask(secret, block)
			}
			stream[i] ^= mask[i%blockSize]
		}
	}
}
