package sheet

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// codePages are in order of preference, for when they fit equally well.
var codePages = []textEncoding{
	{name: "Western (Windows-1252)", codec: charmap.Windows1252},
	{name: "Cyrillic (Windows-1251)", codec: charmap.Windows1251},
	{name: "Central European (Windows-1250)", codec: charmap.Windows1250},
	{name: "Japanese (Shift JIS)", codec: japanese.ShiftJIS, usual: func(lead, _ byte) bool { return lead <= 0x83 || 0x88 <= lead && lead <= 0x98 }},
	{name: "Korean (Windows-949)", codec: korean.EUCKR, usual: everyday(0xb0, 0xc8, 0xa1), frequent: frequentHangul},
	{name: "Chinese (GBK)", codec: simplifiedchinese.GB18030, usual: everyday(0xb0, 0xd7, 0xa1), frequent: frequentHanzi},
	{name: "Chinese (Big5)", codec: traditionalchinese.Big5, usual: everyday(0xa4, 0xc6, 0x40)},
	{name: "Japanese (EUC-JP)", codec: japanese.EUCJP, usual: everyday(0xa4, 0xcf, 0xa1)},
	{name: "Western (Macintosh)", codec: charmap.Macintosh},
	{name: "Western (DOS 850)", codec: charmap.CodePage850},
	{name: "Cyrillic (DOS 866)", codec: charmap.CodePage866},
	{name: "Cyrillic (KOI8-R)", codec: charmap.KOI8R},
	{name: "Greek (Windows-1253)", codec: charmap.Windows1253},
}

// everyday covers a code page's first level of characters, and its rows of signs.
func everyday(firstLead, lastLead, firstTrail byte) func(lead, trail byte) bool {
	return func(lead, trail byte) bool {
		return trail >= firstTrail && (firstLead <= lead && lead <= lastLead || lead == 0xa1 || lead == 0xa3)
	}
}

// guessCodePage picks the code page in which the words that are not ASCII look most
// like a language's. Detectors trained on prose have too little to go on in a model,
// which may hold two such words.
func guessCodePage(data []byte) textEncoding {
	const enough = 16 << 10
	var sample []byte
	for word := range bytes.FieldsFuncSeq(data, func(r rune) bool { return r < '0' && r != ' ' || r == ';' }) {
		if word = bytes.Trim(word, " "); bytes.ContainsFunc(word, func(r rune) bool { return r >= utf8.RuneSelf }) {
			if sample = append(append(sample, word[:min(len(word), enough)]...), ','); len(sample) > enough {
				break
			}
		}
	}
	best, bestScore := codePages[0], 0
	for i, page := range codePages {
		text, _ := page.codec.NewDecoder().Bytes(sample) // bad bytes become U+FFFD and score badly
		if score := page.score([]rune("," + string(text))); i == 0 || score > bestScore {
			best, bestScore = page, score
		}
	}
	best.guessed = true
	return best
}

// score rates decoded text, which starts and ends with a comma, at up to about 4 a byte.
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
	score, hangul := 7, unicode.Is(unicode.Hangul, r)
	switch {
	case err != nil || len(code) != 2 || !e.usual(code[0], code[1]):
		return -2
	case unicode.In(r, unicode.Hiragana, unicode.Katakana) || !unicode.IsLetter(r), strings.ContainsRune(e.frequent, r):
		score++
	case hangul: // a few hundred syllables make up nearly all of Korean
		score--
	}
	switch {
	case isASCIILetter(before) || isASCIILetter(after):
		return score - 5
	case hangul && after == ' ': // of these languages, it alone always puts spaces between words
		return score + 6
	case after == ' ' && strings.ContainsRune(e.frequent, r):
		return score + 5
	}
	return score
}

func letterScore(before, r, after rune) int {
	const common = "äöüßéèàçñóáíãåøæêłąęćśżčřšěžý" + "оеаинтсрвлкмдпуь" + "αοειτνσςρηκμπλάέίό"
	amidASCII := isASCIILetter(before) || isASCIILetter(after)
	score := 2
	if strings.ContainsRune(common, unicode.ToLower(r)) {
		score = 4
	}
	switch {
	case unicode.IsUpper(r) && unicode.IsLower(before):
		return -2
	case unicode.Is(unicode.Latin, r) && !amidASCII, !unicode.IsLetter(before) && !unicode.IsLetter(after):
		return score / 4
	case !unicode.Is(unicode.Latin, r) && amidASCII:
		return -1
	case unicode.IsUpper(r) && unicode.IsUpper(before):
		return score / 2
	}
	return score
}
