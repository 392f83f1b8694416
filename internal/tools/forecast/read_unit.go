package forecast

// This file finds the unit of the times. A unit that is missed would make every figure
// wrong by a factor, so a word that may be one is either understood or refused.

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// unit is a fraction of seconds. Dividing by 1000 is exact where multiplying by 0.001 is not.
type unit struct{ seconds, per float64 }

var second = unit{1, 1}

// secondWord matches the spellings of "second" that can follow a prefix such as "milli".
const secondWord = `(s|se[ckg]s?|se[ckg][ou]nd\pL*)`

var spellings = []struct {
	pattern func() *regexp.Regexp
	unit    unit
}{
	{pattern(`^(` + secondWord + `|秒|초|с|сек\pL*)$`), second},
	{pattern(`^((m|mill?i)` + secondWord + `|milli|毫秒|ミリ秒|мс|мсек|миллисек\pL*)$`), unit{1, 1e3}},
	{pattern(`^((u|μ|mu|mi[ck]ro)` + secondWord + `|微秒|マイクロ秒|мкс)$`), unit{1, 1e6}},
	{pattern(`^((n|nano)` + secondWord + `|纳秒|ナノ秒|нс)$`), unit{1, 1e9}},
	{pattern(`^(mins?|minut\pL*|分|分钟|мин|минут\pL*)$`), unit{60, 1}},
	{pattern(`^(h|hrs?|hours?|stunden?|heures?|horas?|小时|ч|час|часы)$`), unit{3600, 1}},
	{pattern(`^days?$`), unit{86400, 1}},
}

const timeWords = `(run|wall|clock|cpu|real|user|total|solve|solving|exec)*(times?|elapsed|durations?|latency)|wall|wallclock|cpu`

var (
	timeWord = pattern(`^(` + timeWords + `|real|t|dur|zeit|laufzeit|dauer|temps|durée|tiempo|tempo|время|时间|時間)$`)
	// glued takes apart a word such as "timems", in which no capital marks where the unit begins.
	glued = pattern(`^(?:` + timeWords + `)(?:in)?(?P<unit>\pL+)$|^(?P<unit>\pL+?)(?:` + timeWords + `)$`)
	// gluedShort does so after the words that speak of time only before such a unit, as in "solvems".
	gluedShort = pattern(`^(?:(?:run|wall|clock|cpu|real|user|total|solve|solver|solving|exec)+|t)(ms|μs|us|ns|mins?|hrs?)$`)
	// prefix joins the word after it, as in "milli-seconds" and "mSec".
	prefix = pattern(`^([mμunck]|mu|mill?i|mi[ck]ro|nano|pico|centi|deci|kilo)$`)
	// otherUnit is a measure that is not converted, or a unit inside a longer word.
	otherUnit = pattern(`^([cdkp]` + secondWord + `|ticks?|cycles?|jiffies|weeks?|wks?|months?|years?|yrs?|tenths|hundredths|thousand(th)?s|millions|mm|hh)$|` +
		`(mill?i|mi[ck]ro|nano|pico|centi|deci|kilo)(se[ckg]|s$)|[mμ]secs?$|minutes|hours|[毫微纳]秒|(ミリ|マイクロ|ナノ)秒|分钟|小时`)
	// shortUnit is a unit only right after a word for time: alone it is any name.
	shortUnit = pattern(`^(m|mn|d|w|y|std|mil)$`)
	// remark may stand in brackets after a word for time without being taken for a unit.
	remark = pattern(`^(user|sys|system|total|mean|avg|average|median|max|raw|measured|simulated|sat|unsat|old|new|` +
		`magpie|kissat|cadical|minisat|glucose|auto|cdcl|dpll|hybrid|walk)$`)

	// wordOrNumber also parts "TimeMs", "CPUTime" and "timeMS" at their capitals.
	wordOrNumber = pattern(`\p{Lu}?[\p{Ll}\p{Lo}\p{Lm}]+|\p{Lu}+|\pN+`)
	acronym      = pattern(`(\p{Lu}{2})(\p{Lu}\p{Ll})`)
	possessive   = pattern(`(\pL)['’]s\b`)
	// scaled matches a heading with a number in brackets, such as "time (x1000)".
	scaled = pattern(`[(\[][^)\]]*\d`)
	// lostMicro is what becomes of "µs" in an encoding that lacks the letter, or in that of DOS.
	lostMicro = pattern(`(^|\PL)[?æ\x{fffd}]s\b`)
)

// word is a word or a number of a heading, in lower case.
type word struct {
	text      string
	bracketed bool // it is all that a pair of brackets holds
}

func wordsOf(heading string) (words []word) {
	if !utf8.ValidString(heading) {
		heading, _ = charmap.Windows1252.NewDecoder().String(heading) // Every byte has a meaning there.
	}
	heading = lostMicro().ReplaceAllString(norm.NFKC.String(heading), "${1}μs")
	heading = acronym().ReplaceAllString(possessive().ReplaceAllString(heading, "$1"), "$1 $2")
	for _, span := range wordOrNumber().FindAllStringIndex(heading, -1) {
		before, after := strings.TrimSpace(heading[:span[0]]), strings.TrimLeft(heading[span[1]:], " .")
		w := word{
			text:      strings.ToLower(heading[span[0]:span[1]]),
			bracketed: strings.TrimRight(before, "([") != before && strings.TrimLeft(after, ")]") != after,
		}
		last := len(words) - 1
		if last >= 0 && prefix().MatchString(words[last].text) && w.unit() == second {
			words[last].text += w.text
			continue
		}
		words = append(words, w.unglued()...)
	}
	return words
}

func (w word) unglued() []word {
	if parts := gluedShort().FindStringSubmatch(w.text); parts != nil {
		return []word{{text: "time"}, {text: parts[1]}}
	}
	for i, part := range glued().FindStringSubmatch(w.text) {
		if rest := (word{text: part}); glued().SubexpNames()[i] == "unit" && rest.namesUnit() && !w.isTime() {
			return []word{{text: "time"}, rest}
		}
	}
	return []word{w}
}

// unit returns the zero unit for a word that is none of the spellings.
func (w word) unit() unit {
	for _, spelling := range spellings {
		if spelling.pattern().MatchString(w.text) {
			return spelling.unit
		}
	}
	return unit{}
}

func (w word) namesUnit() bool { return w.unit() != unit{} || otherUnit().MatchString(w.text) }
func (w word) isTime() bool    { return timeWord().MatchString(w.text) }
func (w word) isNumber() bool  { return strings.Trim(w.text, "0123456789") == "" }

// speaksOfTime reports whether the heading has a word for time, or a unit that can be nothing else.
func speaksOfTime(heading string) bool {
	return slices.ContainsFunc(wordsOf(heading), func(w word) bool {
		return w.isTime() || w.unit() != unit{} && (w.bracketed || !slices.Contains([]string{"min", "h", "day"}, w.text))
	})
}

// unitIn returns the zero unit if the heading names none.
func unitIn(heading string) (found unit, err error) {
	words := wordsOf(heading)
	doubtful := ""
	for i, w := range words {
		afterTime := i > 0 && (words[i-1].isTime() || words[i-1].text == "in")
		last := i == len(words)-1
		// Elsewhere, as in "the first day", a unit need not be that of the times.
		inUnitPlace := w.bracketed || last && (afterTime || i == 0) || i == 0 && words[1].isTime()
		// A number before it makes it a limit, or a multiple such as "(10 ms)".
		counted := i > 0 && words[i-1].isNumber() && !w.bracketed
		switch u := w.unit(); {
		case w.text == "min" && !last && words[i+1].isTime(): // This is a minimum.
		case u == unit{}:
			if w.namesUnit() || afterTime && last && shortUnit().MatchString(w.text) {
				return unit{}, unclearUnit(w.text)
			}
			if w.bracketed && afterTime && !w.isTime() && !w.isNumber() && !remark().MatchString(w.text) {
				doubtful = w.text
			}
		case found != unit{} && found != u, u != second && !inUnitPlace, counted && scaled().MatchString(heading):
			return unit{}, unclearUnit(w.text)
		default:
			found = u
		}
	}
	if doubtful != "" && found == (unit{}) {
		return unit{}, unclearUnit(doubtful)
	}
	return found, nil
}

func unclearUnit(text string) error {
	return fmt.Errorf(`%q may give the unit of the times, but does not settle it; head the column "seconds", "ms", "us", "ns", "minutes" or "hours"`, text)
}

// unitOf returns the unit of the column. That is the second unless a heading names another.
func (s sheet) unitOf(c column) (unit, error) {
	if s.header == nil {
		return second, nil
	}
	heading := s.header.Text
	if s.units != nil {
		heading += " in " + s.units.Text
	}
	if c.headed > 0 {
		heading = strings.Join(s.labels(c.index), " in ")
	}
	u, err := unitIn(heading)
	if err != nil {
		return u, s.header.Errorf("%w", err)
	}
	if u != (unit{}) {
		return u, nil
	}
	for _, title := range s.titles {
		for _, w := range wordsOf(title.Text) {
			if w.namesUnit() && w.unit() != second {
				return u, title.Errorf("%w", unclearUnit(w.text))
			}
		}
	}
	return second, nil
}
