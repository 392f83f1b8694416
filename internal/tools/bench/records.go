package bench

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// record is a run as CSV and JSON give it. What is not known is nil.
type record struct {
	Formula      string   `json:"formula"`
	Contender    string   `json:"contender"`
	Workers      *int     `json:"workers"`
	Seed         *uint64  `json:"seed"`
	Simulated    bool     `json:"simulated"`
	Status       string   `json:"status"`
	Answer       string   `json:"answer"`
	Verified     bool     `json:"verified"`
	Seconds      *float64 `json:"seconds"`
	WallSeconds  float64  `json:"wall_seconds"`
	LimitSeconds float64  `json:"limit_seconds"`
	WaitSeconds  *float64 `json:"wait_seconds"`
	BytesSent    *int64   `json:"bytes_sent"`
	MasterBytes  *int64   `json:"master_bytes"`
	MemoryBytes  int64    `json:"memory_bytes"`
	MemoryAtMost bool     `json:"memory_at_most"`
	Detail       string   `json:"detail"`
}

const csvHeader = "formula,contender,workers,seed,simulated,status,answer,verified,seconds,wall_seconds," +
	"limit_seconds,wait_seconds,bytes_sent,master_bytes,memory_bytes,memory_at_most,detail"

func (r record) cells() []string {
	return []string{
		escapeForSpreadsheet(r.Formula), escapeForSpreadsheet(r.Contender), number(r.Workers), number(r.Seed), strconv.FormatBool(r.Simulated),
		r.Status, r.Answer, strconv.FormatBool(r.Verified), number(r.Seconds), number(&r.WallSeconds),
		number(&r.LimitSeconds), number(r.WaitSeconds), number(r.BytesSent), number(r.MasterBytes),
		number(&r.MemoryBytes), strconv.FormatBool(r.MemoryAtMost), escapeForSpreadsheet(r.Detail),
	}
}

func number[N int | int64 | uint64 | float64](n *N) string {
	if n == nil {
		return ""
	}
	return fmt.Sprint(*n)
}

// escapeForSpreadsheet keeps a spreadsheet from running a cell as a formula.
func escapeForSpreadsheet(cell string) string {
	if strings.IndexAny(strings.TrimLeft(cell, " "), "=+-@\t\r\n") == 0 {
		return "'" + cell
	}
	return cell
}

func (p *Plan) records(rows []Row) []record {
	records, names := []record{}, p.names()
	for _, row := range rows {
		for _, run := range row.Runs {
			c := p.Contenders[slices.Index(names, run.Contender)]
			r := record{
				Formula: row.Formula.Name, Contender: c.Name, Simulated: c.simulated,
				Status: run.Status.String(), Answer: run.Answer.String(), Verified: run.Verified,
				WallSeconds: run.WallTime.Seconds(), LimitSeconds: p.Limit.Seconds(),
				MemoryBytes: run.Memory.Bytes, MemoryAtMost: run.Memory.AtMost, Detail: run.Detail,
			}
			if c.magpie {
				r.Workers, r.Seed = &c.workers, &run.Seed
			}
			if !c.simulated || run.Status != Crashed {
				r.Seconds = new(run.Time.Seconds())
			}
			if t := run.Traffic; t != nil {
				r.WaitSeconds, r.BytesSent, r.MasterBytes = new(t.Wait.Seconds()), &t.Bytes, &t.MasterBytes
			}
			records = append(records, r)
		}
	}
	return records
}

// WriteCSV writes a header, and a line for each run.
func (p *Plan) WriteCSV(w io.Writer, rows []Row) error {
	lines := [][]string{strings.Split(csvHeader, ",")}
	for _, r := range p.records(rows) {
		lines = append(lines, r.cells())
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// WriteJSON writes a list with an object for each run.
func (p *Plan) WriteJSON(w io.Writer, rows []Row) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(p.records(rows))
}
