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
	report := Report{From: from, Serial: 1 << 40, Failure: "boom", Counters: Counters{Conflicts: 1 << 50, Waited: time.Hour}}
	largest := cnf.FromDimacs(-cnf.MaxVars)
	for _, sent := range []Message{
		&Ready{Report: report},
		&Assign{Incarnation: 2, Cube: cnf.Cube{0, largest}, Quota: 7},
		&ModelChunk{From: from, First: 5, Values: cnf.Model{true, false}, Last: true},
		&Refutation{From: from, Cube: cnf.Cube{4, 7}, Core: cnf.Cube{7}},
		&Offer{From: from, Clauses: cnf.Batch{}.Append(2, cnf.Clause{1, largest}), Round: 9, Restore: true},
		&Outcome{Answer: Unsatisfiable, Workers: []Report{report}},
	} {
		encoded, err := proto.Marshal(sent)
		if err != nil || len(encoded) != sent.Size() {
			t.Fatalf("%T: %d bytes, Size %d, error %v", sent, len(encoded), sent.Size(), err)
		}
		got := reflect.New(reflect.TypeOf(sent).Elem()).Interface().(Message)
		if err := proto.Unmarshal(encoded, got); err != nil || !reflect.DeepEqual(got, sent) {
			t.Errorf("sent %v, got %v, error %v", sent, got, err)
		}
	}
}
