package split

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func scanAll(text string) (records [][]string, lines []int, err error) {
	s := Scanner{in: strings.NewReader(text), Dialect: Dialect{Delimiter: ','}, buffer: make([]byte, min(len(text), MaxLineBytes)+blockBytes)}
	for {
		cells, err := s.Next()
		if errors.Is(err, io.EOF) {
			return records, lines, nil
		} else if err != nil {
			return nil, nil, err
		}
		var record []string
		for _, text := range cells {
			record = append(record, string(text))
		}
		records, lines = append(records, record), append(lines, s.Line())
	}
}

// The text spans many blocks, so quotation marks, line ends and letters all get cut in two.
func TestScannerReadsWhatEncodingCSVWrites(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	random := rand.New(rand.NewPCG(1, 1))
	pieces := []string{"a", "ñ", "€", `"`, ",", " ", "\n", "1"}
	for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
		var text, one bytes.Buffer
		var want [][]string
		var wantLines []int
		writer := csv.NewWriter(&one)
		for line := 1; text.Len() < 12*blockBytes; {
			record := make([]string, 2+random.IntN(3))
			for i := range record {
				for range random.IntN(6) {
					record[i] += pieces[random.IntN(len(pieces))]
				}
			}
			one.Reset()
			if err := writer.WriteAll([][]string{record}); err != nil {
				t.Fatal(err)
			}
			text.WriteString(strings.TrimSuffix(one.String(), "\n") + lineEnd)
			want, wantLines = append(want, record), append(wantLines, line)
			line += strings.Count(one.String(), "\n")
		}
		got, lines, err := scanAll(text.String())
		if err != nil || !slices.EqualFunc(got, want, slices.Equal) || !slices.Equal(lines, wantLines) {
			t.Errorf("with %q: %d records of %d, or their lines, differ; %v", lineEnd, len(got), len(want), err)
		}
	}
}

func TestScannerRefuses(t *testing.T) {
	for want, text := range map[string]string{
		"line 2 opens a quotation mark":   "a,b\n1,\"2\n3,4\n",
		"line 1 has text after a closing": `"a"b,c`,
		"line 2 is longer than the limit": "a\n" + strings.Repeat("x", 2*MaxLineBytes),
		"limit of 16384 columns":          strings.Repeat(",", MaxColumns),
		"zero bytes":                      "a,b\n\x00\x00",
	} {
		if _, _, err := scanAll(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzScanner(f *testing.F) {
	f.Add("a,\"b\"\"c\"\n1,\"2\n3\"")
	f.Add("a\xf1,b\r\n \"c\" ,")
	f.Fuzz(func(t *testing.T, text string) {
		got, _, err := scanAll(text)
		// encoding/csv drops empty lines, rewrites CR and does not decode.
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") || strings.Contains("\n"+text, "\n\n") || len(text) > MaxColumns-1 {
			return
		}
		peer := csv.NewReader(strings.NewReader(text))
		peer.FieldsPerRecord = -1
		if want, peerErr := peer.ReadAll(); peerErr == nil && (err != nil || !reflect.DeepEqual(got, want)) {
			t.Errorf("%q = %q, %v; want %q", text, got, err, want)
		}
	})
}
