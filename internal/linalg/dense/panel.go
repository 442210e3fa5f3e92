package dense

import "context"

// leafWidth is how many columns are eliminated one by one, without packing.
const leafWidth = 2 * strip

// Panel is a run of columns of a symmetric matrix, from the diagonal down, and after Factor the
// same columns of L·D. A dense matrix is one panel, and a sparse one has a panel per supernode.
type Panel struct {
	// Values holds the columns one after another, each of len(Rows). Entries above the diagonal are
	// scratch space.
	Values []float64
	// Rows numbers the rows in the whole matrix. The first ones are the panel's own columns.
	Rows []int32
	// Weights has an entry for each column, which Factor sets to -1/pivot.
	Weights []float64
}

// Factor eliminates the panel's columns.
func (p *Panel) Factor(ctx context.Context, e *Elimination, w *Workspace) error {
	return p.factorColumns(ctx, e, w, 0, len(p.Weights))
}

// factorColumns splits the columns recursively, which leaves nearly all the work to Gram updates.
func (p *Panel) factorColumns(ctx context.Context, e *Elimination, w *Workspace, from, end int) error {
	height := len(p.Rows)
	for end-from > leafWidth {
		middle := from + min(maxDepth, (end-from+leafWidth)/(2*leafWidth)*leafWidth)
		if err := p.factorColumns(ctx, e, w, from, middle); err != nil {
			return err
		}
		w.Add(ctx, &Gram{
			Sum: p.Values[middle*height+middle:], SumStride: height, Rows: end - middle, Columns: height - middle,
			Vectors: p.Values[from*height+middle:], VectorStride: height, Weights: p.Weights[from:middle],
		})
		if err := ctx.Err(); err != nil {
			return err
		}
		from = middle
	}
	return p.factorLeaf(e, from, end)
}

func (p *Panel) factorLeaf(e *Elimination, from, end int) error {
	height := len(p.Rows)
	var multipliers [leafWidth]float64
	for j := from; j < end; j++ {
		column := p.Values[j*height+j : (j+1)*height]
		for k := from; k < j; k++ {
			multipliers[k-from] = p.Values[k*height+j] * p.Weights[k]
		}
		addRows(column, p.Values[from*height+j:], height, multipliers[:j-from])
		if err := e.Pivot(column, p.Rows[j:]); err != nil {
			return err
		}
		p.Weights[j] = -1 / column[0]
	}
	return nil
}

// Forward applies the panel's part of L⁻¹ to x, which has an entry for each of its rows.
func (p *Panel) Forward(x []float64) {
	height := len(p.Rows)
	var multipliers [strip]float64
	for from := 0; from < len(p.Weights); from += strip {
		end := min(from+strip, len(p.Weights))
		block := x[from:end]
		for k := range block {
			m := block[k] * p.Weights[from+k]
			multipliers[k] = m
			column := p.Values[(from+k)*height+from:][:len(block)]
			for i := k + 1; i < len(block); i++ {
				block[i] += m * column[i]
			}
		}
		addRows(x[end:height], p.Values[from*height+end:], height, multipliers[:len(block)])
	}
}

// Backward applies the panel's part of (D·Lᵀ)⁻¹ to x. It changes only the panel's own entries.
func (p *Panel) Backward(x []float64) {
	height := len(p.Rows)
	var sums [strip]float64
	for end := len(p.Weights); end > 0; end -= strip {
		from := max(end-strip, 0)
		block := x[from:end]
		dotRows(sums[:len(block)], p.Values[from*height+end:], height, x[end:height])
		for k := len(block) - 1; k >= 0; k-- {
			sum := sums[k] - block[k]
			column := p.Values[(from+k)*height+from:][:len(block)]
			for i := len(block) - 1; i > k; i-- {
				sum += column[i] * block[i]
			}
			block[k] = sum * p.Weights[from+k]
		}
	}
}
