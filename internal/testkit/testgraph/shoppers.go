package testgraph

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/venngraph/venn/engine/cover"
)

// Shop describes groups of customers who each buy mostly from their group's own products.
type Shop struct {
	Groups    int
	Customers int // in each group
	Products  int // of each group
	Purchases int // by a customer in each of its groups; the same product may come up twice

	Overlap float64 // the share of customers who are in a second group
	Stray   float64 // the share of purchases that are from any group's products
	Skew    float64 // a group's product of rank r is bought in proportion to 1/r^Skew
	Spread  float64 // a customer's Purchases are multiplied by a log-normal factor with this σ

	Staples     int     // the products that belong to no group
	StapleShare float64 // the chance that a customer buys each of them; 0 stands for 1

	OrderSize int // if not 0, customers place orders of this many products, and have no edges to products
}

// CustomerCount returns the number of customers, who are the first nodes of the graph.
func (s Shop) CustomerCount() int { return s.Groups * s.Customers }

// ProductCount returns the number of products, which follow the customers.
// The staples are the last of them, and any further nodes are orders.
func (s Shop) ProductCount() int { return s.Groups*s.Products + s.Staples }

// Shoppers returns the graph of a shop, and the groups as a cover of the customers. An edge
// leads from a customer to a product, or from a customer to an order and from there to a product.
func Shoppers(seed uint64, s Shop) (List, *cover.Cover) {
	random := rand.New(rand.NewPCG(seed, 0))
	popularity := make([]float64, s.Products) // cumulative
	total := 0.0
	for rank := range popularity {
		total += math.Pow(float64(rank+1), -s.Skew)
		popularity[rank] = total
	}

	l := List{Nodes: s.CustomerCount() + s.ProductCount()}
	var truth cover.Builder
	for customer := range uint32(s.CustomerCount()) {
		groups := []int{int(customer) % s.Groups}
		if s.Groups > 1 && random.Float64() < s.Overlap {
			groups = append(groups, (groups[0]+1+random.IntN(s.Groups-1))%s.Groups)
		}
		for _, group := range groups {
			truth.Add(customer, int64(group), 1)
		}
		l.buy(customer, s.basket(random, groups, popularity), s.OrderSize)
	}
	return l, truth.Build(s.CustomerCount(), 1)
}

// basket returns the distinct products that a customer in these groups buys, in random order.
func (s Shop) basket(random *rand.Rand, groups []int, popularity []float64) (products []uint32) {
	purchases := s.Purchases
	if s.Spread > 0 {
		purchases = int(math.Ceil(float64(purchases) * math.Exp(s.Spread*random.NormFloat64())))
	}
	for _, own := range groups {
		for range purchases {
			group := own
			if random.Float64() < s.Stray {
				group = random.IntN(s.Groups)
			}
			rank, _ := slices.BinarySearch(popularity, random.Float64()*popularity[s.Products-1])
			products = append(products, uint32(s.CustomerCount()+group*s.Products+rank))
		}
	}
	for staple := range s.Staples {
		if s.StapleShare == 0 || random.Float64() < s.StapleShare {
			products = append(products, uint32(s.CustomerCount()+s.Groups*s.Products+staple))
		}
	}
	slices.Sort(products)
	products = slices.Compact(products)
	random.Shuffle(len(products), func(i, j int) { products[i], products[j] = products[j], products[i] })
	return products
}

// buy joins a customer to products, through new orders unless orderSize is 0.
func (l *List) buy(customer uint32, products []uint32, orderSize int) {
	buyer := customer
	for i, product := range products {
		if orderSize > 0 && i%orderSize == 0 {
			buyer = uint32(l.Nodes)
			l.Nodes++
			l.Edges = append(l.Edges, Edge{customer, buyer, 1})
		}
		l.Edges = append(l.Edges, Edge{buyer, product, 1})
	}
}
