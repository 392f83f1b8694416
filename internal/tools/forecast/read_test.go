package forecast

import (
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
)

func utf16(t *testing.T, order unicode.Endianness, mark unicode.BOMPolicy, text string) string {
	t.Helper()
	encoded, err := unicode.UTF16(order, mark).NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestReadTakesWhatSpreadsheetsWrite(t *testing.T) {
	want, _ := newSample([]Run{{1.5, false}, {20, false}, {60, true}})
	for _, text := range []string{
		"1.5\n20\n>60\n",
		"> 60\n+2E1\n1.50",
		"\ufeffseconds\r\n1.5\r\n\r\n20\r\n>60\r\n\r\n\x1a",
		"\ufeff1.5\n\ufeff20\n>60\n",
		"seconds\r1.5\r20\r>60\r",
		"\n\n\"Time, in seconds\"\n\"1.5\"\n \"20\" \n\">60\"\n",
		"time, s\n1.5\n20\n>60\n",
		"uf250-01.cnf (s),,\n1.5,,\n,,\n20,,\n>60,,\n",
		"sep=;\n# times;\n1.5;\n20;\n>60;\n",
		",time\n,20\n,1.5\n,>60\n",
		"Runs on the lab's server\n\nseconds\n1.5\n20\n>60\n",
		"Runs of May 3, 2021\nLimit: 1 min\nseconds\n1.5\n20\n>60\n",
		"Results of run 12 on alpha\n\n1.5\n20\n>60\n",
		"Report\n\nuf250.cnf\n1.5\n20\n>60\n",
		"```csv\n# Exported: 2021-04-16\n# Source: lab\nseconds\n1.5\n20\n>60\n```\n",
		"run,seconds\n1,1.5\n2,20\n3,>60\n",
		"run, seconds\n1, 1.5\n2, 20\n3, >60\n",
		"Report;;\n;;\nWall time;seed;remark\n1.5;1;a, b\n20;2\n>60;3;timeout\n",
		"name\ttime limit\tTimeMs\na\t60\t1500\nb\t60\t20000\nc\t60\t>60000\n",
		",time\n0,1.5\n1,20\n2,>60\n",
		"run,time\n-,ms\n1,1500\n2,20000\n3,>60000\n",
		"Runs, sorted\nms\n1500\n20000\n>60000\n",
		"time\n(ms)\n1500\n20000\n>60000\n",
		utf16(t, unicode.LittleEndian, unicode.IgnoreBOM, "1.5\n20\n>60"),
		"Dur\xe9e\n 1.5\u00a0\t\n20\t\n>60\n",
		utf16(t, unicode.LittleEndian, unicode.UseBOM, "时间\r\n1.5\r\n20\r\n>60\r\n"),
		utf16(t, unicode.BigEndian, unicode.UseBOM, "1.5\n20\n>60"),
	} {
		if got, err := Read(iotest.OneByteReader(strings.NewReader(text)), "t.csv"); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

func TestReadGuessesNothing(t *testing.T) {
	for want, texts := range map[string][]string{
		"there are no times":             {"", "\n\n", "seconds\n"},
		"line 2: .. comma":               {"1\n1,5", "s\n1,234.5", "1\n\"1,5\"", "1\n1.234,5;", "1\n1 234", "1\n1'234", "1\n1.234.567", "1\n,5", "1\n1_000"},
		"line 1: .. comma":               {"1,5\n2,5", ",5\n", "\"1,5\""},
		"line 2: .. columns;":            {"1\n1\t2", "1\n1,5 s"},
		"line 1: .. --column":            {"a,b\n1,2", "cpu time,wall time\n1,2", "seed,time limit\n1,60"},
		"line 2: .. no time in column 2": {"seed,time\n1,"},
		"line 2: .. decimal comma":       {"run,seconds\n1,12,5", "run;seconds\n1;12,5", "seconds,\n1,5", "time, s\n1,5"},
		"line 2: .. unit of its own":     {"time,unit\n1200,ms"},
		"line 2: .. did not finish":      {"status,seconds\ntimeout,60"},
		"line 2: .. column 2":            {"1;\n;2"},
		"line 3: .. negative":            {"1\r\n\r\n-2", "1\r\r>-2"},
		"line 1: .. can take":            {"NaN\n1", "inf\n1", "Infinity\n1", "1e999\n1"},
		"line 2: .. not a time;": {
			"1\ntimeout\n2", "s\ncrashed\n1", "s\ntime limit exceeded\n1", "s\ntook about 12 seconds\n1", "name,time\na,12 s\nb,1", "foo\ncrashed\n1", "s\ntimed out after 60\n1", "1\n#N/A", "1\n0x10", "1\n2s", "1\n1:30", "1\n>", "1\n<5", "1\n50%",
		},
		"line 1: .. mistyped": {"1O\n2", "l2.5\n2", "lO.5\n2", "12 s\n2", "~5\n2", "x12\n2", "-\n2", "#DIV/0!\n2", "timeout\n2", "about 12\n2", "N/A\n2"},
		"line 1: .. unit": {
			"time (ticks)\n1", "Time [fortnights]\n1", "time_m\n1", "time_cs\n1", "Runs of the first day\n1", "All times in ms\n\ntime\n1",
			"Time in hundredths of a second\n1", "ms or s\n1", "the time taken (10 ms)\n1", "時間ミリ秒\n1",
		},
		"line 2: .. quote":    {"1\n\"2\n3"},
		"line 2: .. too long": {"1\n" + strings.Repeat("1", 1<<17)},
		"line 1: .. not text": {"PK\x03\x04\x00"},
	} {
		place, cause, _ := strings.Cut(want, ".. ")
		for _, text := range texts {
			_, err := Read(strings.NewReader(text), "t.csv")
			if err == nil || !strings.HasPrefix(err.Error(), "t.csv: "+place) || !strings.Contains(err.Error(), cause) {
				t.Errorf("%.40q: got %v, want %q", text, err, want)
			}
		}
	}
}

func TestReadConvertsUnits(t *testing.T) {
	for want, headings := range map[Seconds][]string{
		3: {"time", "times", "runtimes", "items", "MiniSat", "MinTime", "time (wall)", "TimeSec", "Zeit [Sekunden]", "uf250 (s)"},
		0.003: {
			"TimeMs", "time_ms", "timeMS", "TIMEMS", "timems", "CPUTimeMs", "ms", "millis", "elapsedMillis", "Time (mS)", "time/ms", "time, ms",
			"milli-seconds", "TimeInMilliSeconds", "Millisekunden", "msec", "ms_elapsed", "时间（毫秒）", "time [㎳]", "runtimeinms",
			"wallclockms", "solvems", "tms",
		},
		3e-6:   {"Time (µs)", "Time (μs)", "Time (\xb5s)", "time (?s)", "time_us", "DurationMicros", "usec"},
		3e-9:   {"nanos", "wallNs"},
		180:    {"minutes", "wall_minutes", "TimeMin", "Time (min.)"},
		10800:  {"hrs", "TimeH", "cpuhours"},
		259200: {"time in days"},
	} {
		for _, heading := range headings {
			got, err := Read(strings.NewReader(heading+"\n3\n"), "t.csv")
			if err != nil || got.shortest() != want {
				t.Errorf("%q: got %+v, %v", heading, got, err)
			}
		}
	}
}

func TestReadTakesTheNamedColumn(t *testing.T) {
	const text = "cpu_ms,wall_ms\n1000,2000\n"
	got, err := ReadColumn(strings.NewReader(text), "t.csv", "Wall_ms")
	if err != nil || got.shortest() != 2 {
		t.Errorf("got %+v, %v", got, err)
	}
	_, err = ReadColumn(strings.NewReader(text), "t.csv", "user")
	if err == nil || !strings.Contains(err.Error(), `one of ["cpu_ms" "wall_ms"]`) {
		t.Errorf("got %v", err)
	}
}
