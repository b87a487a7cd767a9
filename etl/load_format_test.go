package etl_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"os"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"sismo/etl"
)

const twoClaims = exposuresHeader + "2008-09-15,00012,B,12.125\n2008-09-16,B,C,1234.56\n"

var twoClaimRows = []string{"2008-09-15 00012 B 12.125", "2008-09-16 B C 1234.56"}

// zipOf packs names and contents, given in turn.
func (d desk) zipOf(files ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(files); i += 2 {
		member, err := w.Create(files[i])
		d.check(err)
		_, err = member.Write([]byte(files[i+1]))
		d.check(err)
	}
	d.check(w.Close())
	return out.String()
}

func (d desk) gzipOf(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write([]byte(text))
	d.check(err)
	d.check(w.Close())
	return out.String()
}

func (d desk) parquetOf(query string) string {
	d.exec("COPY (" + query + ") TO '.made.parquet'")
	made, err := os.ReadFile(".made.parquet")
	d.check(err)
	return string(made)
}

const twoClaimsQuery = "FROM (VALUES (DATE '2008-09-15', '00012', 'B', 12.125), (DATE '2008-09-16', 'B', 'C', 1234.56)) t(date, lender, borrower, amount)"

func TestFormatsGiveTheSameRowsAndRefuseTruncation(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	first := `{"date":"2008-09-15","lender":"00012","borrower":"B","amount":12.125}`
	second := `{"amount":1234.56,"kind":null,"borrower":"C","lender":"\u0042","date":"2008-09-16"}`
	lines := first + "\r\n\n" + second
	encoder, err := zstd.NewWriter(nil)
	d.check(err)
	book := d.workbookOf(claimsSheet("Data"))
	for name, content := range map[string]string{
		"a.jsonl":      lines,
		"mixed.ndjson": "\uFEFF" + strings.Replace(lines, "1234.56", `"1.234,56"`, 1),
		"a.jsonl.gz":   d.gzipOf(lines),
		"a.jsonl.zst":  string(encoder.EncodeAll([]byte(lines), nil)),
		"a.json":       "[\n" + first + ",\n" + second + "\n]",
		"a.csv.gz":     d.gzipOf(twoClaims),
		"a.xlsx":       book,
		"a.parquet":    d.parquetOf(twoClaimsQuery),
		"csv.zip":      d.zipOf(`2008\sep.csv`, twoClaims),
		"json.zip":     d.zipOf("a.jsonl.gz", d.gzipOf(lines)),
		"workbook.zip": d.zipOf("a.xlsx", book),
		"parquet.zip":  d.zipOf("a.parquet", d.parquetOf(twoClaimsQuery)),
	} {
		t.Log(name)
		for _, short := range []int{1, 9, len(content) / 3} {
			d.refuse(d.file("exposures", name, content[:len(content)-short]), name)
		}
		d.load(d.file("exposures", name, content))
		d.expectFacts("exposures", twoClaimRows...)
		d.forgetExposures()
	}
}

func TestJSONKeysAndFaults(t *testing.T) {
	d := newDesk(t)
	row := `{"date":"2008-09-15","sender":"A","receiver":"B","amount":123456789012345.678`
	for want, last := range map[string]string{
		"line 3 is not a JSON object":       row + ",}",
		`line 3 has the key "amount" twice`: row + `,"amount":1}`,
		"line 3, column sender":             strings.Replace(row, `"A"`, `{"a":1}`, 1) + "}",
	} {
		d.refuse(d.file("payments", "p.jsonl", row+"}\n\n"+last), want)
	}
	result := d.load(d.file("payments", "p.jsonl", strings.Repeat(row+"}\n", 3000)+row+`,"id":9007199254740993,"note":[1]}`))
	d.expect("SELECT amount, id FROM payments WHERE id IS NOT NULL", "123456789012345.678 9007199254740993")
	d.expectWarnings(result, `"note"`)
}

func TestZipMembersAreFilesOfTheirOwn(t *testing.T) {
	d := newDesk(t)
	files := []string{"2008/sep.csv", twoClaims, "__MACOSX/2008/sep.csv", "junk", "2008/", "", "notes.pdf", "%PDF"}
	d.expectWarnings(d.load(d.file("exposures", "in/a.zip", d.zipOf(files...))), "notes.pdf")
	d.file("exposures", "in/a.zip", d.zipOf(append(files, "oct.csv", exposuresHeader+"2008-10-01,A,B,1\n")...))
	if result := d.load(etl.Source{Table: "exposures", Paths: []string{"in"}}); result.Files != 1 || result.Unchanged != 1 {
		t.Errorf("got %+v, want one new file and one unchanged", result)
	}
	d.expect("SELECT regexp_extract(replace(path, '\\', '/'), 'a.zip.*') FROM loaded_files", "a.zip/2008/sep.csv", "a.zip/oct.csv")
	d.forgetExposures()
	d.load(etl.Source{Table: "exposures", Paths: []string{"in/a.zip/2008/sep.csv"}})
	d.expectFacts("exposures", twoClaimRows...)
}

func TestPackedFilesAreRefused(t *testing.T) {
	d := newDesk(t)
	raw := func(header zip.FileHeader) string {
		var out bytes.Buffer
		w := zip.NewWriter(&out)
		header.CompressedSize64 = uint64(len(twoClaims))
		member, err := w.CreateRaw(&header)
		d.check(err)
		_, err = member.Write([]byte(twoClaims))
		d.check(err)
		d.check(w.Close())
		return out.String()
	}
	for want, content := range map[string]string{
		"checksum":           raw(zip.FileHeader{Name: "a.csv", CRC32: 1, UncompressedSize64: uint64(len(twoClaims))}),
		"limit of 65536 MiB": raw(zip.FileHeader{Name: "a.csv", UncompressedSize64: 1 << 40}),
		"has a password":     raw(zip.FileHeader{Name: "a.csv", Flags: 1}),
		"two files named":    d.zipOf("a.csv", twoClaims, "./a.csv", twoClaims),
		"zstd window":        "\x28\xB5\x2F\xFD\x00\xA8\x01\x00\x00",
		"damaged .xls":       "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1",
		"(.ods)":             d.zipOf("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
	} {
		d.refuse(d.file("exposures", "file", content), want)
	}
}

func TestPartitionFoldersAreColumns(t *testing.T) {
	d := newDesk(t)
	same := d.parquetOf("SELECT 'B' AS borrower, 12.125 AS amount")
	d.file("", "h/date=2008-09-15/lender=A%2F1/kind=__HIVE_DEFAULT_PARTITION__/part-0.parquet", same)
	d.file("", "h/date=2008-09-16/lender=A%2F1/kind=fx/part-0.parquet", same)
	d.file("", "h/year=2008/month=9/day=3/a.csv", "lender,borrower,amount\nA,B,1\n,,\n")
	d.file("", "h/date=2001-01-01/a.csv", "fecha,lender,borrower,amount\n2008-09-04,A,B,2\n")
	d.file("", "h/_metadata", "x")
	d.file("", "h/part-0.parquet.crc", "x")
	d.expectWarnings(d.load(etl.Source{Table: "exposures", Paths: []string{"h"}}))
	d.expectFacts("exposures", "2008-09-03 A B 1.0", "2008-09-04 A B 2.0", "2008-09-15 A/1 B 12.125", "2008-09-16 A/1 B 12.125 fx")
	d.refuse(d.file("exposures", "date=2009-01-01/a.csv", "lender,borrower,amount\nA,B,1,5\n"), "line 2")
}

func TestParquetWithNoEndingIsFoundInFoldersAndZips(t *testing.T) {
	d := newDesk(t)
	const name = "date=2008-09-15/20081001_120000_00001_abcde_0f8fad5b-d9cb-469f-a165-70867728950e"
	part := d.parquetOf("SELECT 'A' AS lender, 'B' AS borrower, 12.125 AS amount")
	d.file("", "folder/"+name, part)
	d.file("", "folder/_common_metadata", part)
	d.file("", "folder/README", "Exposures")
	d.file("", "a.zip", d.zipOf(name, part))
	for path, warnings := range map[string][]string{"folder": {"README"}, "a.zip": nil} {
		d.expectWarnings(d.load(etl.Source{Table: "exposures", Paths: []string{path}}), warnings...)
		d.expectFacts("exposures", "2008-09-15 A B 12.125")
		d.forgetExposures()
	}
}

func TestPartitionedExportLoadsBack(t *testing.T) {
	from := newDesk(t)
	from.load(from.file("payments", "p.csv", "date,time,sender,receiver,amount,id\n2008-09-15,14:05:09.25,00012,B,0.5,x\n2008-09-16,,B,C,12.125,\n"))
	out := t.TempDir()
	_, err := etl.Export(t.Context(), from.w, etl.ExportOptions{Query: "payments", Out: out, Partition: true})
	from.check(err)
	to := newDesk(t)
	for _, warning := range to.load(etl.Source{Table: "payments", Paths: []string{out}}).Warnings {
		if strings.Contains(warning, "_sismo_export") {
			t.Error(warning)
		}
	}
	to.expectFacts("payments", from.rows("SELECT * EXCLUDE (file_id) FROM payments")...)
}

func TestTextThatIsNotWestern(t *testing.T) {
	d := newDesk(t)
	d.expectWarnings(d.load(d.file("exposures", "a.csv", exposuresHeader+"2008-09-15,Zo\xEB Muñoz,A\xC7\xC3O,1\n")))
	d.expectFacts("exposures", "2008-09-15 Zoë Muñoz AÇÃO 1.0")
	d.expectWarnings(d.load(d.file("exposures", "b.csv", exposuresHeader+"2008-09-16,\xC1\xE0\xED\xEA,B,1\n")), "--encoding")
}
