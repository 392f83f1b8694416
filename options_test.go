package magpie

import (
	"io"
	"reflect"
	"testing"
)

// A field that is added to Options and forgotten in the conversion would silently do nothing.
func TestEveryOptionReachesTheRun(t *testing.T) {
	options := Options{Proof: io.Discard, Progress: func(Progress) {}, Explain: func(string) {}, eager: true}
	for _, field := range reflect.ValueOf(&options).Elem().Fields() {
		switch {
		case !field.IsZero():
		case field.CanInt():
			field.SetInt(1)
		case field.CanUint():
			field.SetUint(1)
		case field.Kind() == reflect.Bool:
			field.SetBool(true)
		case field.Kind() == reflect.String:
			field.SetString("x")
		case field.Kind() == reflect.Slice:
			field.Set(reflect.MakeSlice(field.Type(), 1, 1))
		default:
			field.Set(reflect.New(field.Type().Elem()))
		}
	}
	converted := reflect.ValueOf(options.internal())
	for field := range reflect.TypeFor[Options]().Fields() {
		if got := converted.FieldByName(field.Name); field.IsExported() && (!got.IsValid() || got.IsZero()) {
			t.Errorf("Options.%s is lost", field.Name)
		}
	}
	if !options.internal().Eager {
		t.Error("Options.eager is lost")
	}
}
