package report

import (
	"image/color"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// palette follows Okabe and Ito, whose colours stay apart under colour blindness.
var palette = [...]color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x33, 0x33, 0x33, 0xff},
}

func lineStyle(index int, dashed bool) draw.LineStyle {
	style := draw.LineStyle{Color: palette[index%len(palette)], Width: 1.4}
	if dashed {
		style.Dashes = []vg.Length{5, 3}
	}
	return style
}

// glyphStyle cycles through shapes and colours. Their counts have no common factor, so every
// combination is used before one repeats.
func glyphStyle(index int) draw.GlyphStyle {
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}}
	return draw.GlyphStyle{Color: palette[index%len(palette)], Radius: 2.6, Shape: shapes[index%len(shapes)]}
}

func greyLine(level uint8) draw.LineStyle {
	return draw.LineStyle{Color: color.Gray{Y: level}, Width: 0.7}
}

// pen measures text, and gives its styles.
type pen struct{ text.Style }

var newPen = sync.OnceValues(func() (pen, error) {
	face, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		return pen{}, err
	}
	sans := font.Font{Typeface: "Liberation", Variant: "Sans"}
	fonts := font.NewCache(font.Collection{{Font: sans, Face: face}})
	return pen{text.Style{
		Color: color.Gray{Y: 0x22}, Font: font.From(sans, 10), YAlign: draw.YCenter, Handler: text.Plain{Fonts: fonts},
	}}, nil
})

func (p pen) aligned(x text.XAlignment) text.Style {
	p.XAlign = x
	return p.Style
}

func (p pen) title() text.Style {
	p.Font.Size = 12
	return p.aligned(draw.XCenter)
}

// fit makes one line that XML allows, and cuts out its middle if it is too wide:
// names tend to differ at their ends.
func (p pen) fit(line string, width vg.Length) string {
	line = strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, line)
	runes := []rune(line)
	for keep := min(len(runes)/2, 80); keep > 0 && p.Width(line) > width; keep-- {
		line = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return line
}
