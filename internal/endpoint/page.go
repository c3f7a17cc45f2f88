package endpoint

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"io"
	"net/http"
	"strings"
)

var (
	//go:embed page.html
	pageFrame string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

func pageHTML() string {
	return strings.NewReplacer("<style>", "<style>"+pageStyle, "<script>", "<script>"+pageScript).Replace(pageFrame)
}

// pagePolicy lets the page run its own script and style, call this server, and do nothing else.
func pagePolicy() string {
	return "default-src 'none'; script-src " + digest(pageScript) + "; style-src " + digest(pageStyle) +
		"; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'" +
		"; require-trusted-types-for 'script'"
}

// digest names the content of an element in a content security policy. A browser hashes it with its
// line ends normalised, whatever the checkout made of them.
func digest(content string) string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(content, "\r\n", "\n")))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func page(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", pagePolicy())
	_, _ = io.WriteString(w, pageHTML())
}
