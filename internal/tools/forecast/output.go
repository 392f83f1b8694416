package forecast

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
)

var columns = []string{"workers", "strategy", "partitioning", "expected", "min", "q1", "median", "q3", "max"}

// cells returns the row as text, in the order of the columns.
func (r Row) cells() []string {
	cells := []string{strconv.Itoa(r.Workers), string(r.Strategy), string(r.Partitioning)}
	for _, figure := range r.list() {
		if r.LowerBound {
			cells = append(cells, ">="+figure.String())
		} else {
			cells = append(cells, figure.String())
		}
	}
	return cells
}

// WriteTable writes the forecast for people, and ends with a sentence of advice.
func (f *Forecast) WriteTable(w io.Writer) error {
	var table strings.Builder
	aligned := tabwriter.NewWriter(&table, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(aligned, strings.Join(columns, "\t")+"\t")
	for _, row := range f.rows {
		fmt.Fprintln(aligned, strings.Join(row.cells(), "\t")+"\t")
	}
	_ = aligned.Flush() // Writing to a builder cannot fail.
	_, err := fmt.Fprintf(w, "%s\n\n%s\n%s\n", strings.Join(f.notes(), "\n"), &table, f.advice())
	return err
}

// WriteJSON writes the list of rows.
func (f *Forecast) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(f.rows)
}
