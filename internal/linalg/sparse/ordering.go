package sparse

import (
	"context"
	"math"
	"slices"
)

// minimumDegree returns an elimination order with little fill, by the approximate minimum degree
// method of Amestoy, Davis and Duff.
func minimumDegree(ctx context.Context, graph *pattern, by rule) ([]int32, error) {
	q := newQuotient(graph, crowdedDegree(graph, by))
	q.rule = by
	for unchecked := checkEvery; q.remaining > 0; {
		if unchecked >= checkEvery {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			unchecked = 0
		}
		unchecked += q.eliminate(q.cheapest())
	}
	return append(q.order, q.crowded...), nil
}

// rule says which variable goes next.
type rule uint8

const (
	leastDegree rule = iota
	leastFill        // for each of its rows, approximately (Rothberg and Eisenstat 1998)
)

// crowdedDegree is the degree above which a row is set aside and put last. Such rows would make the
// ordering take quadratic time, and end up last anyway. The first rule, which must be quick, also sets
// aside those that stand far above the mean (Dollar and Scott 2010), or above all but a few.
func crowdedDegree(graph *pattern, by rule) int {
	limit := max(16, int(10*math.Sqrt(float64(graph.size()))))
	if by != leastDegree {
		return limit
	}
	const highDegree, far = 100, 4
	var high []int
	for i := range int32(graph.size()) {
		if degree := len(graph.list(i)); far*degree > highDegree {
			high = append(high, degree)
		}
	}
	slices.Sort(high)
	ordinary := 0
	// So few that a full block of them is no larger than the matrix.
	if few := int(math.Sqrt(float64(2 * len(graph.index)))); len(high) > few {
		ordinary = high[len(high)-1-few]
	}
	return min(limit, max(highDegree, min(far*ordinary, 40*len(graph.index)/max(graph.size(), 1))))
}

// vertex is at first a variable: a set of rows with the same neighbours, yet to be eliminated. Once
// eliminated it is an element, which stands for the clique of the variables that it touched.
type vertex struct {
	// A variable lists its elements and then its neighbouring variables. An element lists its
	// variables. Dead entries are dropped when they are next met.
	start, length, elements int32
	// weight is the number of rows in a live variable, negated while it is in the new element.
	weight int32
	// degree bounds a variable's external degree, and is the total weight of an element's variables.
	degree int32
	// merit orders the variables: the degree of a lone row that would cause as much fill.
	merit int32
	// outside is the weight of an element's variables that are not in the new element, if stamp is
	// current.
	outside, stamp int32
	// next and previous link variables of one degree. While a variable is in the new element, next
	// links those of one hash, and previous holds the hash.
	next, previous int32
	member         int32 // the next in a ring of the variable's rows
}

// absorbed is the stamp of an element that is part of a newer one.
const absorbed = -1

// quotient is the graph of the rows that remain, with cliques kept as elements.
type quotient struct {
	rule             rule
	vertices         []vertex
	lists            []int32
	byDegree, byHash []int32
	marks            []int
	mark             int
	stamp            int32
	least, remaining int32
	order, crowded   []int32
	elements         []int32 // in the order of their lists, which follow those of the variables
}

func newQuotient(graph *pattern, limit int) *quotient {
	n := graph.size()
	q := &quotient{
		vertices: make([]vertex, n),
		lists:    make([]int32, 0, len(graph.index)*5/4+2*n),
		byDegree: filled(n+1, none), byHash: filled(n, none),
		marks: make([]int, n), order: make([]int32, 0, n), elements: make([]int32, 0, n),
	}
	for i := range int32(n) {
		if len(graph.list(i)) > limit {
			q.crowded = append(q.crowded, i)
		} else {
			q.vertices[i] = vertex{weight: 1, member: i}
			q.remaining++
		}
	}
	// Backwards, so that ties go to the earlier row.
	for i := int32(n) - 1; i >= 0; i-- {
		v := &q.vertices[i]
		if v.weight == 0 {
			continue
		}
		v.start = int32(len(q.lists))
		for _, j := range graph.list(i) {
			if len(q.crowded) == 0 || q.vertices[j].weight > 0 {
				q.lists = append(q.lists, j)
			}
		}
		v.length = int32(len(q.lists)) - v.start
		v.degree, v.merit = v.length, v.length
		q.enqueue(i)
	}
	return q
}

func (q *quotient) list(v *vertex) []int32 { return q.lists[v.start:][:v.length] }

func (q *quotient) enqueue(i int32) {
	v := &q.vertices[i]
	v.next, v.previous = q.byDegree[v.merit], none
	if v.next != none {
		q.vertices[v.next].previous = i
	}
	q.byDegree[v.merit] = i
	q.least = min(q.least, v.merit)
}

func (q *quotient) dequeue(v *vertex) {
	if v.next != none {
		q.vertices[v.next].previous = v.previous
	}
	if v.previous != none {
		q.vertices[v.previous].next = v.next
	} else {
		q.byDegree[v.merit] = v.next
	}
}

func (q *quotient) cheapest() int32 {
	for q.byDegree[q.least] == none {
		q.least++
	}
	return q.byDegree[q.least]
}

// eliminate turns a variable into an element, and returns a measure of the work that took.
func (q *quotient) eliminate(pivot int32) (work int) {
	p := &q.vertices[pivot]
	if cap(q.lists)-len(q.lists) < int(p.degree) {
		q.compact()
	}
	q.elements = append(q.elements, pivot)
	q.dequeue(p)
	q.emit(pivot, p.weight)
	q.formElement(p)
	clique := q.list(p)
	q.measureElements(clique)
	for _, i := range clique {
		work += int(q.vertices[i].length)
		q.prune(i, pivot)
	}
	for _, i := range clique {
		if v := &q.vertices[i]; v.weight != 0 {
			q.mergeTwins(v.previous)
		}
	}
	q.requeue(p)
	return work + 1
}

// compact closes the gaps between the live lists, which never need more room than the graph did.
func (q *quotient) compact() {
	end := int32(0)
	keep := func(v *vertex) {
		copy(q.lists[end:], q.list(v))
		v.start, end = end, end+v.length
	}
	for i := len(q.vertices) - 1; i >= 0; i-- {
		if v := &q.vertices[i]; v.weight > 0 {
			keep(v)
		}
	}
	q.elements = slices.DeleteFunc(q.elements, func(e int32) bool { return q.vertices[e].stamp == absorbed })
	for _, e := range q.elements {
		keep(&q.vertices[e])
	}
	q.lists = q.lists[:end]
}

// emit appends a variable's rows to the order.
func (q *quotient) emit(i, weight int32) {
	q.vertices[i].weight = 0
	q.remaining -= weight
	for range weight {
		q.order = append(q.order, i)
		i = q.vertices[i].member
	}
}

// formElement lists the variables that the pivot touches, and absorbs its elements.
func (q *quotient) formElement(p *vertex) {
	old, start := q.list(p), int32(len(q.lists))
	p.degree = 0
	for _, e := range old[:p.elements] {
		if element := &q.vertices[e]; element.stamp != absorbed {
			p.degree += q.collect(q.list(element))
			element.stamp = absorbed
		}
	}
	p.degree += q.collect(old[p.elements:])
	p.start, p.length = start, int32(len(q.lists))-start
}

// collect adds to the new element those variables that it lacks, and returns their weight.
func (q *quotient) collect(variables []int32) (weight int32) {
	for _, i := range variables {
		if v := &q.vertices[i]; v.weight > 0 {
			weight += v.weight
			v.weight = -v.weight
			q.dequeue(v)
			q.lists = append(q.lists, i)
		}
	}
	return weight
}

// measureElements finds how much of each element that meets the new one lies outside it.
func (q *quotient) measureElements(clique []int32) {
	q.stamp++
	vertices, stamp := q.vertices, q.stamp
	for _, i := range clique {
		v := &vertices[i]
		for _, e := range q.lists[v.start:][:v.elements] {
			switch element := &vertices[e]; element.stamp {
			case stamp:
				element.outside += v.weight
			case absorbed:
			default:
				element.stamp, element.outside = stamp, element.degree+v.weight
			}
		}
	}
}

// prune drops from a variable's list all that the new element covers, and bounds its degree outside
// that element. A variable with nothing left is eliminated along with the pivot, at no cost in fill.
func (q *quotient) prune(i, pivot int32) {
	vertices := q.vertices
	v := &vertices[i]
	list := q.list(v)
	var kept, degree int
	var hash uint32
	for _, e := range list[:v.elements] {
		if element := &vertices[e]; element.stamp == absorbed || element.outside == 0 {
			element.stamp = absorbed
		} else {
			list[kept] = e
			kept, degree, hash = kept+1, degree+int(element.outside), hash+uint32(e)
		}
	}
	elements := kept
	for _, j := range list[v.elements:] {
		if weight := vertices[j].weight; weight > 0 {
			list[kept] = j
			kept, degree, hash = kept+1, degree+int(weight), hash+uint32(j)
		}
	}
	if kept == 0 {
		vertices[pivot].degree += v.weight
		q.emit(i, -v.weight)
		return
	}
	// There is room, as the pivot or one of its elements has just been dropped.
	list[kept] = list[elements]
	list[elements] = pivot
	v.length, v.elements = int32(kept+1), int32(elements+1)
	v.degree = int32(min(int(v.degree), degree))
	v.previous = int32(hash % uint32(len(q.byHash)))
	v.next, q.byHash[v.previous] = q.byHash[v.previous], i
}

// mergeTwins unites the variables of one hash that have the same list.
func (q *quotient) mergeTwins(hash int32) {
	i := q.byHash[hash]
	q.byHash[hash] = none
	for ; i != none && q.vertices[i].next != none; i = q.vertices[i].next {
		v := &q.vertices[i]
		q.mark++
		for _, j := range q.list(v) {
			q.marks[j] = q.mark
		}
		for link := &v.next; *link != none; {
			twin := &q.vertices[*link]
			if twin.length != v.length || !q.allMarked(q.list(twin)) {
				link = &twin.next
				continue
			}
			v.weight, twin.weight = v.weight+twin.weight, 0
			v.member, twin.member = twin.member, v.member
			*link = twin.next
		}
	}
}

func (q *quotient) allMarked(list []int32) bool {
	for _, j := range list {
		if q.marks[j] != q.mark {
			return false
		}
	}
	return true
}

// requeue completes the degrees of the new element's live variables, and drops the others.
func (q *quotient) requeue(p *vertex) {
	clique := q.list(p)
	p.length = 0
	for _, i := range clique {
		v := &q.vertices[i]
		if v.weight == 0 {
			continue
		}
		v.weight = -v.weight
		v.degree = min(v.degree+p.degree, q.remaining) - v.weight
		if v.merit = v.degree; q.rule == leastFill {
			degree, joined := float64(v.degree), float64(min(p.degree-v.weight, v.degree))
			v.merit = int32(math.Sqrt((degree*degree - joined*joined) / float64(v.weight)))
		}
		q.enqueue(i)
		clique[p.length] = i
		p.length++
	}
	q.lists = q.lists[:p.start+p.length]
}
