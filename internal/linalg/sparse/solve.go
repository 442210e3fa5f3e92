package sparse

// Solve replaces b by the solution of A·x = b, for the matrix of the last successful Factor.
func (f *LDL) Solve(b []float64) {
	x := f.solution
	for step, row := range f.order {
		x[step] = b[row]
	}
	f.forward(x)
	f.backward(x, f.nodes)
	f.unpermute(b, x)
}

func (f *LDL) unpermute(original, x []float64) {
	for step, row := range f.order {
		original[row] = x[step]
	}
}

func (f *LDL) forward(x []float64) {
	for i := range f.nodes {
		s := &f.nodes[i]
		rows := f.rowsOf(s)
		if s.width == 1 {
			scatter(x, rows[1:], x[s.first]*f.weights[s.first], f.values[s.valueStart+1:])
			continue
		}
		panel, local := f.panel(s), f.gather(x, rows)
		panel.Forward(local)
		for k, row := range rows {
			x[row] = local[k]
		}
	}
}

func (f *LDL) backward(x []float64, nodes []supernode) {
	for i := len(nodes) - 1; i >= 0; i-- {
		s := &nodes[i]
		rows := f.rowsOf(s)
		if s.width == 1 {
			column, sum := f.values[s.valueStart:][:len(rows)], -x[s.first]
			for k := len(rows) - 1; k > 0; k-- {
				sum += column[k] * x[rows[k]]
			}
			x[s.first] = sum * f.weights[s.first]
			continue
		}
		panel, local := f.panel(s), f.gather(x, rows)
		panel.Backward(local)
		copy(x[s.first:], local[:s.width])
	}
}

func (f *LDL) gather(x []float64, rows []int32) []float64 {
	local := f.local[:len(rows)]
	for k, row := range rows {
		local[k] = x[row]
	}
	return local
}
