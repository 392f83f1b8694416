package store

// ProofLog writes the store's steps to Config.Proof, in the formula's numbering.
type ProofLog struct{ store *Store }

// Wanted reports whether there is a proof, and it is not complete yet.
func (p ProofLog) Wanted() bool { return p.store.Config.Proof != nil && !p.store.Inconsistent }

// Add logs a clause that follows by unit propagation.
func (p ProofLog) Add(c []Lit) {
	if p.Wanted() {
		p.store.Config.Proof.Add(p.store.Names.External(c))
	}
}

// Forget logs that a clause which Add has logged is needed no more.
func (p ProofLog) Forget(c []Lit) {
	if p.Wanted() {
		p.store.Config.Proof.Delete(p.store.Names.External(c))
	}
}

// delete spares pinned clauses. It spares binary ones too, as they lose their header, and with it the pin.
func (p ProofLog) delete(h *Header) {
	if !h.Is(Pinned) && h.Size > 2 {
		p.Forget(h.Literals())
	}
}
