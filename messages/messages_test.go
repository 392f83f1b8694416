package messages

import (
	"reflect"
	"testing"
	"time"

	"github.com/gogo/protobuf/proto"

	"github.com/magpie-sat/magpie/internal/cnf"
)

func TestMessagesSurviveEncoding(t *testing.T) {
	from := Origin{Worker: 3, Incarnation: 2}
	summary := Summary{From: from, Failure: "boom", Counters: Counters{Conflicts: 1 << 50, Waited: time.Hour}}
	largest := cnf.FromDimacs(-cnf.MaxVars)
	cubes := []Cube{{}, {Literals: cnf.Cube{0, largest, cnf.FirstInvented.Neg()}}}
	for _, sent := range []Message{
		&Report{Summary: summary, Serial: 1 << 40, Holding: cubes, Scattering: &Scattering{Conjunctions: cubes}},
		&Orders{Incarnation: 2, Quota: 7, Grant: &Grant{Serial: 1, Cubes: cubes}, Demand: UrgentDemand},
		&ModelChunk{From: from, First: 5, Values: cnf.Model{true, false}, Last: true},
		&StolenCube{From: from, Serial: 4, Epoch: 2, Cube: cnf.Cube{4, 7}},
		&Token{Epoch: 2, Round: 5, Count: -3, Black: true, Ring: []WorkerID{1}},
		&Estimate{Worker: 1, Depth: NoWork},
		&Offer{From: from, Clauses: cnf.Batch{}.Append(2, cnf.Clause{1, largest}), Round: 9, Restore: true},
		&Outcome{Answer: Unsatisfiable, Workers: []Summary{summary}},
	} {
		encoded, err := proto.Marshal(sent)
		if err != nil || len(encoded) != sent.Size() {
			t.Fatalf("%T: %d bytes, Size %d, error %v", sent, len(encoded), sent.Size(), err)
		}
		got := reflect.New(reflect.TypeOf(sent).Elem()).Interface().(Message)
		if err := proto.Unmarshal(encoded, got); err != nil || !reflect.DeepEqual(got, sent) {
			t.Errorf("sent %v, got %v, error %v", sent, got, err)
		}
		if !proto.Equal(got, sent) {
			t.Errorf("proto.Equal tells %v from its copy", sent)
		}
	}
}

// The struct tags of Counters are written by hand. Deterministic marshalling goes by those tags,
// while Unmarshal is generated from messages.proto, so this round trip shows that both agree.
func TestTheTagsOfCountersMatchTheirDefinition(t *testing.T) {
	sent := Counters{
		Conflicts: 1, Decisions: 2, Propagations: 3, Restarts: 4, Imported: 5, Exported: 6, BytesSent: 7, Waited: 8,
		Variables: 9, Learned: 10, Phase: "search", Steals: 12, Ticks: 13,
	}
	encoded, err := sent.XXX_Marshal(nil, true)
	if err != nil {
		t.Fatal(err)
	}
	var got Counters
	if err := got.Unmarshal(encoded); err != nil || got != sent {
		t.Errorf("sent %v, got %v, error %v", &sent, &got, err)
	}
}
