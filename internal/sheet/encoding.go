package sheet

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// textEncoding is how a text file's characters are stored. The zero value is UTF-8.
type textEncoding struct {
	name    string
	mark    string            // the byte-order mark
	codec   encoding.Encoding // nil for UTF-8
	guessed bool
	// usual says whether two bytes are one of a double-byte code page's everyday characters.
	usual func(lead, trail byte) bool
}

const utf8Mark = "\xef\xbb\xbf"

var (
	utf16Little = utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)
	utf16Big    = utf.UTF16(utf.BigEndian, utf.IgnoreBOM)

	markedEncodings = []textEncoding{
		{mark: utf8Mark},
		{mark: "\xff\xfe\x00\x00", codec: utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{mark: "\x00\x00\xfe\xff", codec: utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{mark: "\xff\xfe", codec: utf16Little},
		{mark: "\xfe\xff", codec: utf16Big},
	}

	// codePages are in order of preference, for when they fit equally well.
	codePages = []textEncoding{
		{name: "Western (Windows-1252)", codec: charmap.Windows1252},
		{name: "Cyrillic (Windows-1251)", codec: charmap.Windows1251},
		{name: "Central European (Windows-1250)", codec: charmap.Windows1250},
		{name: "Japanese (Shift JIS)", codec: japanese.ShiftJIS, usual: func(lead, _ byte) bool { return lead <= 0x83 || 0x88 <= lead && lead <= 0x98 }},
		{name: "Korean (Windows-949)", codec: korean.EUCKR, usual: everyday(0xb0, 0xc8, 0xa1)},
		{name: "Chinese (GBK)", codec: simplifiedchinese.GB18030, usual: everyday(0xb0, 0xd7, 0xa1)},
		{name: "Chinese (Big5)", codec: traditionalchinese.Big5, usual: everyday(0xa4, 0xc6, 0x40)},
		{name: "Japanese (EUC-JP)", codec: japanese.EUCJP, usual: everyday(0xa4, 0xcf, 0xa1)},
		{name: "Western (Macintosh)", codec: charmap.Macintosh},
		{name: "Western (DOS 850)", codec: charmap.CodePage850},
		{name: "Cyrillic (DOS 866)", codec: charmap.CodePage866},
		{name: "Cyrillic (KOI8-R)", codec: charmap.KOI8R},
		{name: "Greek (Windows-1253)", codec: charmap.Windows1253},
	}
)

// everyday covers a code page's first level of characters, and its rows of signs.
func everyday(firstLead, lastLead, firstTrail byte) func(lead, trail byte) bool {
	return func(lead, trail byte) bool {
		return trail >= firstTrail && (firstLead <= lead && lead <= lastLead || lead == 0xa1 || lead == 0xa3)
	}
}

var errNotText = errors.New("this is neither an Excel workbook (.xlsx) nor a CSV file")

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
	case known != nil:
		return *known
	}
	return guessCodePage(data)
}

// guessCodePage picks the code page in which the words that are not ASCII look most
// like a language's. Detectors trained on prose have too little to go on in a model,
// which may hold two such words.
func guessCodePage(data []byte) textEncoding {
	const enough = 16 << 10
	var sample []byte
	for word := range bytes.FieldsFuncSeq(data, func(r rune) bool { return r < '0' || r == ';' }) {
		if bytes.ContainsFunc(word, func(r rune) bool { return r >= utf8.RuneSelf }) {
			if sample = append(append(sample, word[:min(len(word), enough)]...), ' '); len(sample) > enough {
				break
			}
		}
	}
	best, bestScore := codePages[0], 0
	for i, page := range codePages {
		text, _ := page.codec.NewDecoder().Bytes(sample) // bad bytes become U+FFFD and score badly
		if score := page.score([]rune(" " + string(text))); i == 0 || score > bestScore {
			best, bestScore = page, score
		}
	}
	best.guessed = true
	return best
}

// score rates decoded text, which starts and ends with a space, at up to about 4 a byte.
func (e textEncoding) score(text []rune) int {
	total := 0
	for i := 1; i < len(text)-1; i++ {
		before, r, after := text[i-1], text[i], text[i+1]
		switch {
		case r < utf8.RuneSelf:
		case r == utf8.RuneError || unicode.IsControl(r):
			total -= 20
		case e.usual != nil:
			total += e.doubleByteScore(before, r, after)
		case unicode.IsLetter(r) && r != 'µ':
			total += letterScore(before, r, after)
		case strings.ContainsRune("\u00a0€£¥²³×÷–’°µ≤≥∞", r) && (isASCII(before) || isASCII(after)):
			total += signScore(r, before, after)
		default:
			total -= 2
		}
	}
	return total
}

func isASCII(r rune) bool { return r < utf8.RuneSelf }

func isASCIILetter(r rune) bool { return isASCII(r) && unicode.IsLetter(r) }

func signScore(r, before, after rune) int {
	if unicode.IsLetter(before) && unicode.IsLetter(after) && !strings.ContainsRune("\u00a0×’", r) {
		return 0
	}
	return 4
}

func (e textEncoding) doubleByteScore(before, r, after rune) int {
	code, err := e.codec.NewEncoder().String(string(r))
	switch {
	case err != nil || len(code) != 2 || !e.usual(code[0], code[1]):
		return -2
	case isASCIILetter(before) || isASCIILetter(after):
		return 2
	case unicode.In(r, unicode.Hiragana, unicode.Katakana) || !unicode.IsLetter(r):
		return 8
	}
	return 7
}

func letterScore(before, r, after rune) int {
	const common = "äöüßéèàçñóáíãåøêłąęśżčřšěžý" + "оеаинтсрвлкмдпуь" + "αοειτνσςρηκμπλάέίό"
	amidASCII := isASCIILetter(before) || isASCIILetter(after)
	score := 2
	if strings.ContainsRune(common, unicode.ToLower(r)) {
		score = 4
	}
	switch {
	case unicode.IsUpper(r) && unicode.IsLower(before):
		return -2
	case unicode.Is(unicode.Latin, r) && !amidASCII:
		return 0
	case !unicode.Is(unicode.Latin, r) && amidASCII:
		return -1
	case unicode.IsUpper(r) && unicode.IsUpper(before), !unicode.IsLetter(before) && !unicode.IsLetter(after):
		return score / 2
	}
	return score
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
