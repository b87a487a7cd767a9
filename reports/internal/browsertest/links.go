package browsertest

import (
	"bytes"
	"html"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// attributes returns the values of an attribute in all tags. The layout quotes every one, and escapes the brackets and quotes in text and data.
func attributes(name string, content []byte) (values []string) {
	for _, rest := range bytes.Split(content, []byte(" "+name+`="`))[1:] {
		value, _, _ := bytes.Cut(rest, []byte(`"`))
		values = append(values, html.UnescapeString(string(value)))
	}
	return values
}

// links leaves out the images that a page holds within itself.
func links(content []byte) []string {
	all := append(attributes("href", content), attributes("src", content)...)
	return slices.DeleteFunc(all, func(link string) bool { return strings.HasPrefix(link, "data:") })
}

// anchors counts the ids in each file that has been read.
type anchors map[string]map[string]int

func (a anchors) in(file string) map[string]int {
	if a[file] == nil {
		a[file] = map[string]int{}
		content, _ := os.ReadFile(file) // an unreadable file has no anchors
		for _, id := range attributes("id", content) {
			a[file][id]++
		}
	}
	return a[file]
}

// reaches reports whether a link is relative, and leads from a file to a file and anchor that exist.
func (a anchors) reaches(file, link string) bool {
	target, err := url.Parse(link)
	if err != nil || target.IsAbs() || target.Host != "" || strings.HasPrefix(target.Path, "/") {
		return false
	}
	if target.Path != "" {
		file = filepath.Join(filepath.Dir(file), target.Path)
	}
	info, err := os.Stat(file)
	return err == nil && !info.IsDir() && (target.Fragment == "" || a.in(file)[target.Fragment] > 0)
}

// linkFaults lists the broken links and repeated anchors of some pages, without a browser.
func linkFaults(files []string) (faults []string) {
	known := anchors{}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			faults = append(faults, err.Error())
		}
		for _, link := range links(content) {
			if !known.reaches(file, link) {
				faults = append(faults, filepath.Base(file)+": broken link: "+link)
			}
		}
		for id, count := range known.in(file) {
			if count > 1 {
				faults = append(faults, filepath.Base(file)+": repeated anchor: "+id)
			}
		}
	}
	return faults
}

// sample keeps the first and the last page of each kind, which is a file's name up to a hyphen.
func sample(sorted []string) (kept []string) {
	kind := func(i int) string {
		if i < 0 || i == len(sorted) {
			return ""
		}
		prefix, _, _ := strings.Cut(filepath.Base(sorted[i]), "-")
		return prefix
	}
	for i, file := range sorted {
		if kind(i) != kind(i-1) || kind(i) != kind(i+1) {
			kept = append(kept, file)
		}
	}
	return kept
}
