package transfer

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
	"github.com/magpie-sat/magpie/messages"
)

func TestAPayloadArrivesWholeOrNotAtAll(t *testing.T) {
	f, job := gen.MustFormula(gen.Random{Vars: 100_000, Clauses: 200_000, K: 3}), &messages.Job{Engine: "dpll", Seed: 5}
	p, err := Pack(t.Context(), job, f)
	if err != nil {
		t.Fatal(err)
	}
	fetch := func() *Download {
		var d Download
		for !d.Complete() {
			chunk := p.Chunk(d.Next())
			bent := *chunk
			bent.Data = slices.Clone(chunk.Data)
			bent.Data[0]++
			tookDamaged := d.Take(&bent)
			tookIntact := d.Take(chunk)
			tookRepeat := d.Take(chunk)
			if tookDamaged || !tookIntact || tookRepeat {
				t.Fatalf("chunk %d was mistaken", chunk.Index)
			}
		}
		return &d
	}
	d := fetch()
	gotJob, got, err := d.Unpack(t.Context())
	if err != nil || d.chunks < 3 || !reflect.DeepEqual(gotJob, job) || got.Vars() != f.Vars() ||
		!reflect.DeepEqual(slices.Collect(got.Clauses()), slices.Collect(f.Clauses())) {
		t.Fatalf("%d chunks gave %v, error %v", d.chunks, gotJob, err)
	}
	p.fingerprint[0]++
	if _, _, err := fetch().Unpack(t.Context()); err == nil {
		t.Error("another formula was accepted")
	}
	p.fingerprint[0]--
	p.data = bytes.Clone(p.data[:len(p.data)-100])
	if _, _, err := fetch().Unpack(t.Context()); err == nil {
		t.Error("a payload cut short was accepted")
	}
}
