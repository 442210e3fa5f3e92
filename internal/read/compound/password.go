package compound

import (
	"bytes"
	"errors"

	"github.com/xuri/excelize/v2"

	"kaplan/internal/read/sheet"
)

// The errors for a workbook that stays locked.
var (
	ErrPasswordNeeded = errors.New("this workbook is protected by a password")
	ErrWrongPassword  = errors.New("the password is not the one that protects this workbook")
)

// builtInPassword is what Excel encrypts with when only a workbook's structure is
// protected. It opens such a file without asking. [MS-OFFCRYPTO] 2.4.2.3.
const builtInPassword = "VelvetSweatshop"

// Unlock tries Excel's built-in password and then the user's. It gives the user's if that
// was the one needed.
func Unlock(password string, opens func(password string) (bool, error)) (needed string, err error) {
	if open, err := opens(builtInPassword); open || err != nil {
		return "", err
	}
	if password == "" {
		return "", ErrPasswordNeeded
	}
	if open, err := opens(password); open || err != nil {
		return password, err
	}
	return "", ErrWrongPassword
}

// IsEncrypted says whether the container holds an encrypted zip archive, as an .xlsx is.
func (f *File) IsEncrypted() bool { return f.Has("EncryptedPackage") }

// Decrypt gives that archive, and the password as Unlock does.
func (f *File) Decrypt(password string) (archive []byte, needed string, err error) {
	defer asDamage(&err)
	if !f.Has("EncryptionInfo") {
		return nil, "", errors.New("this workbook is restricted by rights management or a sensitivity label; " +
			"in Excel, save a copy without the restriction")
	}
	needed, err = Unlock(password, func(password string) (bool, error) {
		var err error
		switch archive, err = excelize.Decrypt(f.data, &excelize.Options{Password: password}); {
		case errors.Is(err, excelize.ErrUnsupportedEncryptMechanism), errors.Is(err, excelize.ErrUnsupportedHashAlgorithm):
			return false, errors.New("this workbook is encrypted in a way that only Excel can undo; there, set its password again or clear it")
		case err != nil:
			return false, sheet.ErrDamaged
		}
		// excelize does not check the password, and a wrong one gives noise.
		return bytes.HasPrefix(archive, []byte("PK\x03\x04")), nil
	})
	return archive, needed, err
}
