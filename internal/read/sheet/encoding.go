package sheet

import (
	"bytes"
	"errors"
	"io"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// textEncoding is how a text file's characters are stored. The zero value is UTF-8.
type textEncoding struct {
	name    string
	mark    string            // the byte-order mark
	codec   encoding.Encoding // nil for UTF-8
	guessed bool
	patched bool // UTF-8, but for bytes that another program put in
	// usual says whether two bytes are one of a double-byte code page's everyday characters.
	usual    func(lead, trail byte) bool
	frequent string // the commonest of those, if they are listed
}

const utf8Mark = "\xef\xbb\xbf"

var (
	utf16Little = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16Big    = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)

	markedEncodings = []textEncoding{
		{mark: utf8Mark},
		{mark: "\xff\xfe\x00\x00", codec: utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{mark: "\x00\x00\xfe\xff", codec: utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{mark: "\xff\xfe", codec: utf16Little},
		{mark: "\xfe\xff", codec: utf16Big},
	}
)

var errNotText = errors.New("this is neither a workbook nor a text file, such as CSV, MPS or LP")

// Decode gives a text file's characters, in whichever encoding it has.
func Decode(data []byte) (string, error) {
	text, _, err := decode(data, nil)
	return text, err
}

// decode gives data as text, sharing it if it is UTF-8. A file in a code page is
// read in known, if that is not nil.
func decode(data []byte, known *textEncoding) (string, textEncoding, error) {
	found := detect(data, known)
	data = data[len(found.mark):]
	if found.codec != nil {
		var err error
		if data, err = transcode(data, found.codec); err != nil {
			return "", found, err
		}
	}
	if found.patched {
		data = patchUTF8(data)
	}
	data = bytes.TrimRight(data, "\x00\x1a") // padding, and DOS's end of file
	if bytes.IndexByte(data, 0) >= 0 {
		return "", found, errNotText
	}
	if found.mark == utf8Mark && !utf8.Valid(data) {
		return "", found, errors.New("it is marked as UTF-8 but holds text in another encoding; save it again as CSV UTF-8")
	}
	return unsafe.String(unsafe.SliceData(data), len(data)), found, nil
}

// transcode counts first, so that a file that swells in UTF-8 stays within the limits.
func transcode(data []byte, codec encoding.Encoding) ([]byte, error) {
	size, err := io.Copy(io.Discard, io.LimitReader(codec.NewDecoder().Reader(bytes.NewReader(data)), MaxText+1))
	if err != nil {
		return nil, errNotText
	}
	if err := (&budget{text: int(size)}).check(); err != nil {
		return nil, err
	}
	text := make([]byte, size)
	_, err = io.ReadFull(codec.NewDecoder().Reader(bytes.NewReader(data)), text)
	return text, err
}

func detect(data []byte, known *textEncoding) textEncoding {
	for _, e := range markedEncodings {
		if bytes.HasPrefix(data, []byte(e.mark)) {
			return e
		}
	}
	var zeros [2]int
	start := data[:min(len(data), 1024)]
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(start)/8 && zeros[1] > 8*zeros[0]:
		return textEncoding{codec: utf16Little}
	case zeros[0] > len(start)/8 && zeros[0] > 8*zeros[1]:
		return textEncoding{codec: utf16Big}
	case utf8.Valid(data):
		return textEncoding{}
	case isMostlyUTF8(data):
		return textEncoding{name: "UTF-8 with some Western (Windows-1252) letters", patched: true}
	case known != nil:
		return *known
	}
	return guessCodePage(data)
}

// isMostlyUTF8 finds a file to which text in a code page was added. Bytes of a code
// page seldom happen to be sound UTF-8.
func isMostlyUTF8(data []byte) bool {
	const oddsNeeded, mostStrays = 4, 1 << 20
	sound, stray := 0, 0
	for len(data) > 0 && stray <= mostStrays {
		r, size := utf8.DecodeRune(data)
		if data = data[size:]; size > 1 {
			sound++
		} else if r == utf8.RuneError {
			stray++
		}
	}
	return stray <= mostStrays && sound >= oddsNeeded*stray
}

func patchUTF8(data []byte) []byte {
	text := make([]byte, 0, len(data)+len(data)/16)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	return text
}

// encode gives text as it is stored. Text that a code page cannot hold is stored as
// UTF-8 with a mark, which Excel understands.
func (e textEncoding) encode(text []byte) []byte {
	if e.codec == nil {
		return append([]byte(e.mark), text...)
	}
	encoded, err := e.codec.NewEncoder().Bytes(text)
	if err != nil {
		return append([]byte(utf8Mark), text...)
	}
	return append([]byte(e.mark), encoded...)
}
