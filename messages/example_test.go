package messages_test

import (
	"fmt"
	"log"

	"github.com/magpie-sat/magpie/messages"
)

// A thief on one host asks a worker on another for a cube. The request travels in an envelope.
func Example() {
	sent := messages.Envelope{From: "10.0.0.2:7070", Worker: 3}
	sent.Body.SetValue(&messages.Steal{Thief: 8, Serial: 1, Depth: 12})
	encoded, err := sent.Marshal()
	if err != nil {
		log.Fatal(err)
	}

	var received messages.Envelope
	if err := received.Unmarshal(encoded); err != nil {
		log.Fatal(err)
	}
	if steal, ok := received.Body.GetValue().(*messages.Steal); ok {
		fmt.Printf("thief %d asks worker %d for a cube of up to %d literals\n", steal.Thief, received.Worker, steal.Depth)
	}
	// Output: thief 8 asks worker 3 for a cube of up to 12 literals
}
