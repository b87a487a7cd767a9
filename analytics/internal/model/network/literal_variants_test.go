package network

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func (o *literal) matrix(entry func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(o.n, o.n, nil)
	m.Apply(func(i, j int, _ float64) float64 { return entry(i, j) }, m)
	return m
}

func (o *literal) binary(m *mat.Dense) *mat.Dense {
	return o.matrix(func(i, j int) float64 { return math.Ceil(min(1, m.At(i, j))) })
}

// leading returns the leading eigenvector of the symmetric m; NaN with a tie.
func (o *literal) leading(m *mat.Dense) []float64 {
	n, _ := m.Dims()
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !eigen.Factorize(mat.NewSymDense(n, m.RawMatrix().Data), true) {
		o.t.Fatal("no eigendecomposition")
	}
	if values := eigen.Values(nil); values[n-2] >= values[n-1]*(1-1e-9) {
		return times(n, nan)
	}
	eigen.VectorsTo(&vectors)
	x := mat.Col(nil, n-1, &vectors)
	floats.Scale(math.Copysign(1, floats.Sum(x)), x)
	return x
}

func (o *literal) eigenvectors() {
	o.want["eigenvector_binary"], o.want["eigenvector_gross"] = o.leading(o.binary(o.w)), o.leading(o.w)
	o.want["eigenvector_net"] = o.leading(o.matrix(func(i, j int) float64 { return math.Abs(o.l.At(i, j) - o.l.At(j, i)) }))
	var hubs, authorities mat.Dense
	a := o.binary(o.l)
	hubs.Mul(a, a.T())
	authorities.Mul(a.T(), a)
	o.want["hub_binary"], o.want["authority_binary"] = o.leading(&hubs), o.leading(&authorities)
}

func (o *literal) dominant() {
	o.side("dominant", o.matrix(func(j, i int) float64 {
		switch lent, borrowed := o.l.At(j, i), o.l.At(i, j); {
		case lent > borrowed:
			return lent / mat.Sum(o.l.RowView(j))
		case lent < borrowed:
			return borrowed / mat.Sum(o.l.ColView(j))
		}
		return 0
	}), "pagerank_dominant")
	delete(o.want, "hhi_dominant")
	delete(o.want, "entropy_dominant")
}

// distances is Floyd and Warshall's method, for arcs whose lengths are the inverses of the entries of m.
func (o *literal) distances(m mat.Matrix) *mat.Dense {
	d := o.matrix(func(i, j int) float64 { return 1 / m.At(i, j) })
	for via := range o.n {
		d.Set(via, via, 0)
		for i := range o.n {
			row, first := d.RawRowView(i), d.At(i, via)
			for j, second := range d.RawRowView(via) {
				if first+second < row[j] {
					row[j] = first + second
				}
			}
		}
	}
	return d
}

func (o *literal) weightedCloseness(name string, m mat.Matrix) {
	d := o.distances(m)
	o.want[name] = times(o.n, 0)
	for i := range o.n {
		for j := range o.n {
			if i != j {
				o.want[name][i] += 1 / d.At(i, j)
			}
		}
	}
}

func (o *literal) weightedNeighbourhoods() {
	degree, a := o.want["degree"], o.binary(o.w)
	var near, far, weights []float64
	var matched float64
	for i := range o.n {
		sum := 0.0
		for j := range o.n {
			matched += min(o.l.At(i, j), o.l.At(j, i))
			near, far, weights = append(near, degree[i]), append(far, degree[j]), append(weights, o.w.At(i, j))
			for h := range o.n {
				sum += (o.w.At(i, j) + o.w.At(i, h)) / 2 * a.At(i, j) * a.At(i, h) * a.At(j, h)
			}
		}
		if sum > 0 {
			sum /= o.want["strength"][i] * (degree[i] - 1)
		}
		o.want.add("clustering_weighted", sum)
	}
	o.want.add("mean_weighted_clustering", stat.Mean(o.want["clustering_weighted"], nil))
	o.want.add("weighted_reciprocity", matched/mat.Sum(o.l))
	o.want.add("weighted_assortativity", nan)
	if !math.IsNaN(o.want["assortativity"][0]) {
		o.want["weighted_assortativity"][0] = stat.Correlation(near, far, weights)
	}
}

// indices fits each index to the columns that it declares.
func (o *literal) indices(got columns) {
	for _, index := range Indices {
		k := len(index.Inputs)
		z, varies := mat.NewDense(o.n, k, nil), true
		for j, input := range index.Inputs {
			x := slices.Clone(got.get(input))
			mean, deviation := stat.MeanStdDev(x, nil)
			floats.AddConst(-mean, x)
			floats.Scale(1/deviation, x)
			z.SetCol(j, x)
			varies = varies && deviation > 1e-9
		}
		o.want[index.Name] = times(o.n, nan)
		if varies {
			var gram mat.Dense
			gram.Mul(z.T(), z)
			mat.NewVecDense(o.n, o.want[index.Name]).MulVec(z, mat.NewVecDense(k, o.leading(&gram)))
		}
	}
}
