package exchange

import (
	"errors"
	"fmt"
	"slices"
)

// matrix is a quadratic section of an MPS file.
type matrix struct {
	of       *expression
	triangle bool    // an entry off the diagonal stands for its mirror image too
	factor   float64 // of x'Qx
	entries  map[[2]int32]float64
	order    [][2]int32
}

// startMatrix begins a section. QUADOBJ and QSECTION hold a triangle of Q for x'Qx/2, QMATRIX
// all of it, and QCMATRIX all of a constraint's Q for x'Qx.
func (r *mpsReader) startMatrix(rowName string) error {
	r.matrix = &matrix{of: &r.objective, triangle: r.section == "QUADOBJ" || r.section == "QSECTION", factor: 0.5, entries: map[[2]int32]float64{}}
	if r.section == "QCMATRIX" {
		r.matrix.factor = 1
	} else if rowName == "" || r.section != "QSECTION" {
		return nil
	}
	i, found := r.rowIndex[rowName]
	if !found {
		return fmt.Errorf("%s is not listed under ROWS", quote(rowName))
	}
	r.matrix.of = &r.rows[i].expression
	return nil
}

func (r *mpsReader) readProducts(fields []string) error {
	if len(fields) != 3 && len(fields) != 5 {
		return errors.New("this line needs two columns and a number")
	}
	for pair := range slices.Chunk(fields[1:], 2) {
		for _, name := range []string{fields[0], pair[0]} {
			if !r.isColumn(name) {
				return fmt.Errorf("%s is not listed under COLUMNS", quote(name))
			}
		}
		value, err := parseNumber(pair[1])
		if err != nil {
			return err
		}
		m, at := r.matrix, [2]int32{int32(r.columnIndex[fields[0]]), int32(r.columnIndex[pair[0]])}
		if m.triangle {
			at = [2]int32{min(at[0], at[1]), max(at[0], at[1])}
		}
		if _, twice := m.entries[at]; twice && m.triangle {
			return fmt.Errorf("%s and %s have a second entry, but %s holds only one triangle; a whole matrix goes under QMATRIX", quote(fields[0]), quote(pair[0]), r.section)
		} else if twice {
			return fmt.Errorf("%s and %s have a second entry", quote(fields[0]), quote(pair[0]))
		}
		if m.entries[at], m.order = value, append(m.order, at); len(m.order) > maxEntries {
			return errEntries
		}
	}
	return nil
}

// endMatrix adds the section just read, if it was a matrix, to its row.
func (r *mpsReader) endMatrix() error {
	m := r.matrix
	if r.matrix = nil; m == nil {
		return nil
	}
	for _, at := range m.order {
		value := m.entries[at]
		// Solvers differ on whether a lone entry is meant twice.
		if !m.triangle && m.entries[[2]int32{at[1], at[0]}] != value {
			return fmt.Errorf("the matrix above is not symmetric at %s and %s, as one under %s must be", quote(r.columns[at[0]].name), quote(r.columns[at[1]].name), r.section)
		}
		if at[0] > at[1] {
			continue
		} else if at[0] < at[1] {
			value *= 2
		}
		if err := r.addTerm(m.of, term{m.factor * value, at[0], at[1]}); err != nil {
			return err
		}
	}
	return nil
}
