package proof

// Node is a step or a case of a proof, in words.
type Node struct {
	Claim string `json:"claim"`
	// Origin says where it comes from, if it rests on no other. Otherwise Details say how it follows.
	Origin  string   `json:"origin,omitempty"`
	Details []string `json:"details,omitempty"`
	// Premises are the indexes of the nodes that it rests on.
	Premises []int `json:"premises,omitempty"`
}

// Nodes returns the proof as a graph without cycles, whose first node is the goal.
func (p *Proof) Nodes() []Node {
	entries := p.outline()
	indexes := func(g grounds) []int {
		var found []int
		for _, id := range g.Premises {
			found = append(found, id-1)
		}
		return found
	}
	nodes := make([]Node, len(entries))
	for i, e := range entries {
		node := Node{Claim: e.headline(), Premises: indexes(e.grounds)}
		if origin, isLeaf := e.origin(); isLeaf {
			node.Origin = origin
		} else {
			node.Details = e.details()
		}
		for _, c := range e.Cases {
			node.Premises = append(node.Premises, len(nodes))
			nodes = append(nodes, Node{Claim: c.headline(), Details: c.notes(), Premises: indexes(c.grounds)})
		}
		nodes[i] = node
	}
	return nodes
}
