package sheet

type textEncoding struct{}
