package network

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	gonumnetwork "gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"sismo/analytics/internal/model/graph/graphtest"
	"sismo/analytics/internal/model/topology"
)

// literal computes the measures slowly, with gonum and dense matrices.
type literal struct {
	t          *testing.T
	n          int
	l, w       *mat.Dense
	directed   *simple.DirectedGraph
	undirected *simple.UndirectedGraph
	want       columns
}

func newLiteral(t *testing.T, n int, amounts graphtest.Amounts) *literal {
	o := &literal{t, n, mat.NewDense(n, n, nil), new(mat.Dense), simple.NewDirectedGraph(), simple.NewUndirectedGraph(), columns{}}
	for v := range n {
		o.directed.AddNode(simple.Node(v))
		o.undirected.AddNode(simple.Node(v))
	}
	for pair, amount := range amounts {
		o.l.Set(pair[0], pair[1], amount)
		edge := simple.Edge{F: simple.Node(pair[0]), T: simple.Node(pair[1])}
		o.directed.SetEdge(edge)
		o.undirected.SetEdge(edge)
	}
	o.w.Add(o.l, o.l.T())
	return o
}

func TestRandomGraphsAgainstLiteralVersions(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	var meter Meter
	for seed := range 120 {
		n := 3 + seed%23
		if seed%19 == 0 {
			n = 63 + seed/19*seed/19*2 // across the ends of one and two bit sets
		}
		arcs := []int{n, 3 * n / 2, 2 * n, 4 * n, n * n / 2}[seed%5]
		t.Run(fmt.Sprintf("seed=%d/nodes=%d/arcs=%d", seed, n, arcs), func(t *testing.T) {
			amounts := graphtest.Random(uint64(seed), n, arcs)
			m, o := meter.Measure(amounts.Graph(n), defaults), newLiteral(t, n, amounts)
			o.paths(m.Component)
			o.neighbourhoods()
			o.side("in", mat.DenseCopyOf(o.l.T()), "pagerank_out")
			o.side("out", o.l, "pagerank_in")
			o.hits()
			o.eec()
			o.sinkRank(m.Component)
			o.eigenvectors()
			o.dominant()
			o.weightedCloseness("closeness_weighted", o.w)
			o.weightedCloseness("closeness_weighted_in", o.l.T())
			o.weightedCloseness("closeness_weighted_out", o.l)
			o.weightedNeighbourhoods()
			o.indices(columnsOf(m))
			columnsOf(m).check(t, 1e-8, o.want)
		})
	}
}

// paths takes from parts only which of the equally large cores was chosen.
func (o *literal) paths(parts []Part) {
	directed, undirected := o.distances(o.binary(o.l)), o.distances(o.binary(o.w))
	between, core := gonumnetwork.Betweenness(o.directed), slices.Index(parts, topology.Core)
	var distances []float64
	for v := range o.n {
		var in, out, both float64
		first := len(distances)
		for u := range o.n {
			if u == v {
				continue
			}
			in, out, both = in+1/directed.At(u, v), out+1/directed.At(v, u), both+1/undirected.At(u, v)
			if d := directed.At(v, u); !math.IsInf(d, 0) {
				distances = append(distances, d)
			}
		}
		own := distances[first:]
		if len(own) == 0 {
			own = []float64{nan}
		}
		o.want.add("eccentricity", slices.Max(own))
		o.want.add("mean_path_length", stat.Mean(own, nil))
		o.want.add("closeness_in", in)
		o.want.add("closeness_out", out)
		o.want.add("closeness", both)
		o.want.add("betweenness", between[int64(v)])
		to, from := !math.IsInf(directed.At(v, core), 0), !math.IsInf(directed.At(core, v), 0)
		o.want.add("component", float64(slices.Index([]bool{to && from, to, from, !math.IsInf(undirected.At(v, core), 0), true}, true)))
	}
	o.want.add("mean_distance", stat.Mean(distances, nil))
	o.want.add("diameter", slices.Max(distances))
	largest := 0
	for _, component := range topo.TarjanSCC(o.directed) {
		largest = max(largest, len(component))
	}
	o.want.add("core_size", float64(largest))
}

func (o *literal) neighbourhoods() {
	degree := func(v int) float64 { return float64(o.undirected.From(int64(v)).Len()) }
	var near, far []float64
	var allClosed, allPairs, mutual float64
	for v := range o.n {
		var closed, around float64
		for j := range o.n {
			if o.w.At(v, j) == 0 {
				continue
			}
			near, far, around = append(near, degree(v)), append(far, degree(j)), around+degree(j)
			if o.l.At(v, j)*o.l.At(j, v) > 0 {
				mutual++
			}
			for h := range j {
				if o.w.At(v, h)*o.w.At(j, h) > 0 {
					closed++
				}
			}
		}
		pairs := degree(v) * (degree(v) - 1) / 2
		allClosed, allPairs = allClosed+closed, allPairs+pairs
		o.want.add("degree", degree(v))
		o.want.add("strength", floats.Sum(o.w.RawRowView(v)))
		o.want.add("affinity", around/degree(v))
		o.want.add("clustering", closed/max(pairs, 1))
	}
	o.want.add("reciprocity", mutual/float64(o.directed.Edges().Len()))
	o.want.add("transitivity", allClosed/allPairs)
	o.want.add("assortativity", stat.Correlation(near, far, nil))
	o.want.add("relative_clustering", stat.Mean(o.want["clustering"], nil)*float64(o.n-1)/stat.Mean(o.want["degree"], nil))
}

// shares returns row v scaled to sum to 1; NaN if it is empty.
func shares(m *mat.Dense, v int) []float64 {
	row := mat.Row(nil, v, m)
	floats.Scale(1/floats.Sum(row), row)
	return row
}

// side finds the concentration of the rows of m, and the PageRank along them.
func (o *literal) side(name string, m *mat.Dense, pageRank string) {
	system, n, d := mat.NewDense(o.n, o.n, nil), float64(o.n), defaults.Damping
	for v := range o.n {
		p := shares(m, v)
		o.want.add("hhi_"+name, floats.Dot(p, p))
		o.want.add("entropy_"+name, stat.Entropy(p))
		if math.IsNaN(p[0]) {
			p = times(o.n, 1/n)
		}
		floats.Scale(-d, p)
		p[v]++
		system.SetCol(v, p)
	}
	o.want[pageRank] = o.solve(system, (1-d)/n)
}

// solve returns the x for which every element of ax is value.
func (o *literal) solve(a *mat.Dense, value float64) []float64 {
	n, _ := a.Dims()
	var x mat.VecDense
	if err := x.SolveVec(a, mat.NewVecDense(n, times(n, value))); err != nil {
		o.t.Fatal(err)
	}
	return x.RawVector().Data
}

func (o *literal) hits() {
	var svd mat.SVD
	var u, v mat.Dense
	if !svd.Factorize(o.l, mat.SVDThin) {
		o.t.Fatal("no singular value decomposition")
	}
	svd.UTo(&u)
	svd.VTo(&v)
	for i := range o.n {
		o.want.add("hub", math.Abs(u.At(i, 0)))
		o.want.add("authority", math.Abs(v.At(i, 0)))
	}
}

func (o *literal) eec() {
	var p *mat.Dense
	var size int
	var held float64
	for _, component := range topo.ConnectedComponents(o.undirected) {
		if len(component) < max(size, 2) {
			continue
		}
		rows, volume := mat.NewDense(o.n, o.n, nil), 0.0
		for _, node := range component {
			v := int(node.ID())
			volume += o.want["strength"][v]
			floats.ScaleTo(rows.RawRowView(v), 1+stat.Entropy(shares(o.w, v))/math.Log(float64(o.n)), o.w.RawRowView(v))
		}
		if len(component) > size || volume > held {
			p, size, held = rows, len(component), volume
		}
	}
	var eigen mat.Eigen
	var vectors mat.CDense
	if !eigen.Factorize(p, mat.EigenRight) {
		o.t.Fatal("no eigendecomposition")
	}
	eigen.VectorsTo(&vectors)
	var values []float64
	for _, value := range eigen.Values(nil) {
		values = append(values, real(value))
	}
	for v := range o.n {
		o.want.add("eec", math.Abs(real(vectors.At(v, floats.MaxIdx(values)))))
	}
}

// sinkRank sums the fundamental matrix (I − S)⁻¹ for each sink in turn.
func (o *literal) sinkRank(parts []Part) {
	var core []int
	for v, part := range parts {
		if part == topology.Core {
			core = append(core, v)
		}
	}
	o.want["sinkrank"] = times(o.n, nan)
	if len(core) < 2 {
		return
	}
	for at, sink := range core {
		others := slices.Delete(slices.Clone(core), at, at+1)
		system := mat.NewDense(len(others), len(others), nil)
		for i, from := range others {
			row, total := system.RawRowView(i), o.l.At(from, sink)
			for j, to := range others {
				row[j] = o.l.At(from, to)
				total += row[j]
			}
			floats.Scale(-1/total, row)
			row[i]++
		}
		o.want["sinkrank"][sink] = float64(len(others)) / floats.Sum(o.solve(system, 1))
	}
}
