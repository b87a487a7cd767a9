package etl_test

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestEveryDialectGivesTheRowsOfACleanFile(t *testing.T) {
	skipIfShort(t)
	const clean = "fecha,acreedor,deudor,monto\n2008-09-15,Peña,B,1234.56\n2008-09-16,B,C,-500\n"
	d := newDesk(t)
	encode := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(clean)
		d.check(err)
		return text
	}
	var gzipped bytes.Buffer
	packer := gzip.NewWriter(&gzipped)
	_, err := packer.Write([]byte(clean))
	d.check(err)
	d.check(packer.Close())
	zstandard, err := zstd.NewWriter(nil)
	d.check(err)
	swap := func(from, to string) string { return strings.ReplaceAll(clean, from, to) }

	for name, content := range map[string]string{
		"clean":               clean,
		"byte-order mark":     "\uFEFF" + clean,
		"UTF-16 LE":           encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16 BE, unmarked": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":        encode(charmap.Windows1252),
		"gzip":                gzipped.String(),
		"zstd":                string(zstandard.EncodeAll([]byte(clean), nil)),
		"CRLF":                swap("\n", "\r\n"),
		"CR":                  swap("\n", "\r"),
		"no last line end":    strings.TrimSpace(clean),
		"tabs":                swap(",", "\t"),
		"pipes":               swap(",", "|"),
		"sep line":            "sep=^\n" + swap(",", "^"),
		"titles":              "Banco Central, Dirección de Riesgos, cifras en pesos, al cierre, preliminar\nFecha:,15/09/2008\n\n" + clean,
		"blank rows":          swap("\n", "\n\n,,,\n"),
		"total":               clean + "Total,,,734.56\n",
		"unlabelled total":    clean + ",,,734.56\n",
		"trailing separators": swap("\n", ",,\n"),
		"padding":             swap(",", " ,\u00A0 "),
		"repeated header":     swap("2008-09-16", "fecha,acreedor,deudor,monto\n2008-09-16"),
		"continental":         "FECHA;Acreedor;Deudor;Monto\n15/09/2008;Peña;B;1.234,56\n16-sep-08;B;C;(500)\n",
		"quoted":              "\"fecha\",\"acreedor\",\"deudor\",\"monto\"\n39706, \"Peña\" ,B,\"$1,234.56\"\n20080916,B,C,-5E+2\n",
	} {
		t.Run(name, func(t *testing.T) {
			d := desk{t, d.w}
			d.forgetExposures()
			d.load(d.file("exposures", "f.csv", content))
			d.expectFacts("exposures", "2008-09-15 Peña B 1234.56", "2008-09-16 B C -500.0")
		})
	}
	d.forgetExposures()
	d.refuse(d.file("exposures", "f.csv.gz", gzipped.String()[:gzipped.Len()-6]), "cannot be read to the end")
	d.expectWarnings(d.load(d.file("exposures", "f.csv", "2008-09-12,A,B,1\n"+clean)), "negative", "above the header of 1 file")
	d.expectWarnings(d.load(d.file("exposures", "f.csv", clean+"Total,,,900\n")), "negative", "left out 1 total row", "do not add up")
}
