package lu

import "math"

// During a trial the factors stay as they are, and each update is a further factor in the product
// form of Dantzig and Orchard-Hays 1954. Dropping those brings the old basis back at no cost.

// product is the column that a trial brought in, with the reciprocal of its pivot.
type product struct {
	eta
	scale float64
}

// BeginTrial starts a trial, or goes back to the start of the one under way. A Factorise ends it.
func (f *Factors) BeginTrial() {
	f.inTrial, f.products, f.productEntries = true, f.products[:0], f.productEntries[:0]
}

// EndTrial goes back to the trial's start, and says whether there still was one.
func (f *Factors) EndTrial() bool {
	was := f.inTrial
	f.inTrial, f.products = false, f.products[:0]
	return was
}

func (f *Factors) addProduct(row int32, column *Vector) {
	start := len(f.productEntries)
	for _, i := range column.Index {
		if x := column.Values[i]; i != row && math.Abs(x) > dropBelow {
			f.productEntries = append(f.productEntries, Entry{Index: i, Value: x})
		}
	}
	f.products = append(f.products, product{eta{row, f.productEntries[start:]}, 1 / column.Values[row]})
}

func (f *Factors) solveProducts(v *Vector) {
	for k := range f.products {
		p := &f.products[k]
		if x := v.Values[p.row]; math.Abs(x) > dropBelow {
			x *= p.scale
			v.Values[p.row], f.effort = x, f.effort+2*len(p.entries)
			for _, e := range p.entries {
				v.Add(e.Index, -x*e.Value)
			}
		}
	}
}

func (f *Factors) solveProductsTransposed(v *Vector) {
	for k := len(f.products) - 1; k >= 0; k-- {
		p := &f.products[k]
		sum := v.Values[p.row]
		for _, e := range p.entries {
			sum -= e.Value * v.Values[e.Index]
		}
		if f.effort += len(p.entries); sum != 0 || v.Values[p.row] != 0 {
			v.Add(p.row, sum*p.scale-v.Values[p.row])
		}
	}
}
