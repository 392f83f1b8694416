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
		"there are no times":  {"", "\n\n", "seconds\n"},
		"line 2: .. comma":    {"1\n1,5", "s\n1,234.5", "1\n\"1,5\"", "1\n1.234,5;", "1\n1 234", "1\n1'234", "1\n1.234.567", "1\n,5", "1\n1_000"},
		"line 1: .. comma":    {"1,5\n2,5", ",5\n", "\"1,5\""},
		"line 2: .. columns;": {"seed,time\n1,2", "seed;time\n1;2.5", "seed,time\n1,", "1\n1\t2", "1\n1,5 s"},
		"line 2: .. column 2": {"1;\n;2"},
		"line 3: .. negative": {"1\r\n\r\n-2", "1\r\r>-2"},
		"line 1: .. can take": {"NaN\n1", "inf\n1", "Infinity\n1", "1e999\n1"},
		"line 2: .. not a time;": {
			"1\ntimeout\n2", "s\ns\n1", "1\n#N/A", "1\n0x10", "1\n2s", "1\n1:30", "1\n>", "1\n<5", "1\n50%",
		},
		"line 1: .. mistyped": {"1O\n2", "l2.5\n2", "lO.5\n2", "12 s\n2", "~5\n2", "x12\n2", "-\n2", "#DIV/0!\n2", "timeout\n2", "about 12\n2", "N/A\n2"},
		"line 1: .. unit":     {"time (ms)\n1", "wall_minutes\n1"},
		"line 2: .. quote":    {"1\n\"2\n3"},
		"line 2: .. too long": {"1\n" + strings.Repeat("1", 1<<17)},
		"line 1: .. not text": {"PK\x03\x04\x00", utf16(t, unicode.LittleEndian, unicode.IgnoreBOM, "1\n2\n")},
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
