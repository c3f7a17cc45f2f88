package endpoint_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

var screenshots = flag.String("screenshots", "", "a folder for pictures of the page: light and dark, wide and narrow")

// tab is the page in headless Chromium.
type tab struct {
	*testing.T
	ctx context.Context
}

// openTab leaves it to chromedp to pass --no-sandbox, which it does only for root.
func openTab(t *testing.T, address string) tab {
	program, err := exec.LookPath("chromium")
	if err != nil {
		lacks(t, "chromium")
	}
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(program), chromedp.DisableGPU)
	for _, name := range []string{"disable-background-networking", "disable-component-update", "disable-sync", "disable-quic", "no-proxy-server"} {
		options = append(options, chromedp.Flag(name, true))
	}
	ctx, stopWaiting := context.WithTimeout(context.Background(), 5*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		stopWaiting()
	})
	page := tab{t, ctx}
	page.do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(address))
	return page
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	must(p.T, chromedp.Do(p.ctx, steps...))
}

func (p tab) evaluate(script string) string {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+script+")"))
	must(p.T, err)
	return value
}

// shows waits until an element's text has all the parts.
func (p tab) shows(selector string, parts ...string) {
	p.Helper()
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		text := p.evaluate(fmt.Sprintf("document.querySelector(%q)?.innerText.replace(/\\s+/g, ' ')", selector))
		if !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(text, part) }) {
			return
		}
		if time.Since(start) > 30*time.Second {
			p.Fatalf("%s shows %q, without one of %q", selector, text, parts)
		}
	}
}

func (p tab) click(selector string) {
	p.Helper()
	p.do(chromedp.Click(chromedp.CSS(selector)))
}

func (p tab) run(query string) {
	p.Helper()
	p.evaluate(fmt.Sprintf("document.getElementById('query').value = %q", query))
	p.click("#run")
}

// photograph also makes sure that the page is never wider than its window.
func (p tab) photograph(name string) {
	p.Helper()
	for _, look := range []struct {
		width  int64
		scheme string
	}{{390, "light"}, {390, "dark"}, {1280, "dark"}, {1280, "light"}} {
		p.do(chromedp.EmulateViewport(look.width, 800))
		if p.evaluate("document.documentElement.scrollWidth > innerWidth") == "true" {
			p.Errorf("%s overflows at a width of %d", name, look.width)
		}
		if *screenshots == "" {
			continue
		}
		features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: look.scheme}}
		_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
		must(p.T, err)
		picture, err := chromedp.Run(p.ctx, chromedp.FullScreenshot(100))
		must(p.T, err)
		must(p.T, os.WriteFile(filepath.Join(*screenshots, fmt.Sprintf("%s-%d-%s.png", name, look.width, look.scheme)), picture, 0o600))
	}
}

// download presses a button, and returns the file that the browser saves.
func (p tab) download(selector, name string) string {
	p.Helper()
	folder := p.TempDir()
	_, err := chromedp.Call(p.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder,
	})
	must(p.T, err)
	p.click(selector)
	for start := time.Now(); time.Since(start) < 30*time.Second; time.Sleep(20 * time.Millisecond) {
		if content, _ := os.ReadFile(filepath.Join(folder, name)); len(content) > 0 {
			return string(content)
		}
	}
	p.Fatalf("%s was not saved", name)
	return ""
}

func TestPageInChromium(t *testing.T) {
	p := openTab(t, serveFleet(t, "", "testdata/tables"))
	p.shows("#classes", ":Boat :Sailor :Vessel :Yawl")
	p.shows("#properties", ":commands", ":length")

	// The prefixes are added to a query, and shorten its answers. A row's facts have proofs.
	p.run("SELECT * { ?who a :Sailor ; :sails ?boat . ?boat :name ?name ; :length ?length ; :page ?page } ORDER BY ?who")
	p.shows("#answer", "person:ann boat:1 Tern 7.5 xsd:decimal")
	p.shows("#status", "2 rows")
	p.click("#answer .ask button")
	p.shows("#answer .proof", ":Sailor(person:ann)", "by [SubObjectPropertyOf(commands sails)]", ":Yawl(boat:1)", "fleet.obda")
	p.photograph("proof")
	if got := p.download("#answer .bar button", "results.csv"); !strings.HasPrefix(got, "who,boat,name,length,page\r\nhttp://example.org/people/ann,") {
		t.Errorf("downloaded %q", got)
	}

	// Data stays text, and an IRI leads only to what is known of it.
	p.shows("#answer", `<img src=x onerror="document.title='run'"> & é`)
	p.click(`#answer a[title^="javascript:"]`)
	p.shows("#about", "Facts that mention it", "boat:2 :page")
	if p.evaluate(`document.querySelector("img, a:not([href^='#'])") !== null || document.title === "run"`) != "false" {
		t.Error("data became markup or script")
	}
	p.evaluate("history.back()")
	p.shows("#status", "2 rows")

	p.do(chromedp.SendKeys(chromedp.CSS("#filter"), "vess"))
	p.shows("nav", "Classes 1 :Vessel Properties 0")
	p.click("#classes a")
	p.shows("#about", "label vessel @en", "<b>floats</b>", "superclass of :Boat :Yawl", "boat:2")
	p.photograph("class")

	p.run("SELECT * { ?x a :Vesel }")
	p.shows("#answer .note", "did you mean Vessel?")
	p.run("SELECT * { ?c rdfs:subClassOf :Baot }")
	p.shows("#answer .note", "did you mean Boat?")
	p.run("SELECT * { ?x a nowhere:Boat }")
	p.shows("#answer .error", "query:1:17:")
	p.photograph("error")

	p.run("ASK { ?x a :Vessel }")
	p.shows("#answer", "true")
	p.click("#answer .bar button")
	p.shows("#answer .sql", "SELECT", "yawls")

	p.run("CONSTRUCT WHERE { ?x a :Vessel }")
	p.shows("#status", "2 triples")
	if got := p.download("#answer .bar button", "results.ttl"); !strings.Contains(got, "boat:1 a :Vessel .") {
		t.Errorf("downloaded %q", got)
	}
}
