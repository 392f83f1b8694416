//go:build !race

// The example starts two hosts in one process, where proto.actor's remote races on gRPC's global logger.

package cluster_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"net"
	"sync"

	"github.com/magpie-sat/magpie/cluster"
	"github.com/magpie-sat/magpie/solver"
)

// A node and a master usually run on different machines. Here they share one process, and talk over loopback.
func Example() {
	secret, nodeAddress, masterAddress := cluster.NewSecret(), freeAddress(18000), freeAddress(19000)

	ctx, stopNode := context.WithCancel(context.Background())
	var node sync.WaitGroup
	node.Go(func() {
		pool := cluster.Pool{Listen: nodeAddress, Secret: secret}
		if err := cluster.Serve(ctx, pool, cluster.Options{Workers: 2}); err != nil {
			log.Fatal(err)
		}
	})

	pool := cluster.Pool{Listen: masterAddress, Join: []string{nodeAddress}, Secret: secret}
	clauses := [][]solver.Lit{{1, 2}, {-1, 2}, {-2, -3}, {1, 3}}
	result, err := cluster.Solve(ctx, pool, clauses, cluster.SolveOptions{CoordinateOnly: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Answer, result.Model)

	stopNode()
	node.Wait()
	// Output: SATISFIABLE [1 2 -3]
}

// freeAddress returns a loopback address with an even port among the thousand from firstPort on.
// A real program would use a fixed port, which its peers know.
func freeAddress(firstPort int) string {
	for {
		address := fmt.Sprint("127.0.0.1:", firstPort+2*rand.IntN(500))
		if listener, err := net.Listen("tcp", address); err == nil {
			listener.Close()
			return address
		}
	}
}
