package main

import (
	"encoding/json"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	rewritesql "github.com/rewritesql/rewrite-sql"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// logger writes to standard error. Progress is a bar on a terminal, and elsewhere a line now and
// then. Nothing is shown of work that is over in a moment. The zero value prints plain messages.
type logger struct {
	format string
	*display
}

type display struct {
	sync.Mutex
	// next is when progress is next due.
	next     time.Time
	interval time.Duration
	bar      *progressbar.ProgressBar
	stage    string
	// said has the messages of this run in a series, and saidBefore those of the last. Both are nil outside one.
	said, saidBefore map[string]bool
}

func newLogger(format string) logger {
	l := logger{format, &display{interval: 10 * time.Second}}
	l.next = time.Now().Add(l.interval)
	switch {
	case format == "auto" && term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb":
		l.format, l.interval, l.next = "bar", 100*time.Millisecond, time.Now().Add(500*time.Millisecond)
	case format != "auto": // a log that was asked for has each stage, however short
		l.next = time.Time{}
	}
	return l
}

// level is what kind of message a line of the log is.
type level string

const (
	levelError    level = "error"
	levelWarning  level = "warning"
	levelNote     level = "note"
	levelInfo     level = "info"
	levelProgress level = "progress"
)

// entry is a line of a JSON log.
type entry struct {
	Time    time.Time `json:"time"`
	Level   level     `json:"level"`
	Message string    `json:"message"`
	Stage   string    `json:"stage,omitempty"`
	Done    int       `json:"done,omitempty"`
	Total   int       `json:"total,omitempty"`
	Round   int       `json:"round,omitempty"`
}

func (l logger) print(level level, message string) {
	if level == levelInfo || !l.isRepeat(message) {
		l.write(entry{Level: level, Message: message})
	}
}

// omitRepeats starts a run in a series. What the run before it said is not said again.
func (l logger) omitRepeats() {
	l.Lock()
	defer l.Unlock()
	l.saidBefore, l.said = l.said, map[string]bool{}
	l.next = time.Now().Add(max(l.interval, time.Second))
}

func (l logger) isRepeat(message string) bool {
	if l.display == nil {
		return false
	}
	l.Lock()
	defer l.Unlock()
	if l.said != nil {
		l.said[message] = true
	}
	return l.saidBefore[message]
}

// password finds one in an address, which a message may repeat if it was given in the wrong place.
var password = lazy.NewRegexp(`(postgres(?:ql)?:/+[^:/@\s]*:)\S+@|(\bpassword=)[^&\s]+`)

func (l logger) write(e entry) {
	l.clear()
	e.Message = password.ReplaceAllString(e.Message, "$1$2…")
	switch {
	case l.format == "quiet" && e.Level != levelError && e.Level != levelWarning:
	case l.format == "json":
		e.Time = time.Now().UTC()
		_ = json.NewEncoder(os.Stderr).Encode(e) // there is nowhere to report this
	case e.Level == levelError || e.Level == levelInfo:
		fmt.Fprintln(os.Stderr, e.Message)
	default:
		fmt.Fprintln(os.Stderr, string(e.Level)+": "+e.Message)
	}
}

// stdout is standard output, which may share a screen with the bar.
type stdout struct{ log *logger }

func (s stdout) Write(p []byte) (int, error) {
	s.log.clear()
	return os.Stdout.Write(p)
}

// clear takes the bar off the screen.
func (l logger) clear() {
	if l.display == nil {
		return
	}
	l.Lock()
	defer l.Unlock()
	if l.bar != nil {
		fmt.Fprint(os.Stderr, "\r\x1b[K") // the whole line, with any ^C after the bar
		l.bar = nil
	}
}

func (l logger) progress(p rewritesql.Progress) {
	text := fmt.Sprintf("%s: %d derived rules", p.Stage, p.Done)
	if p.Total > 0 {
		text = fmt.Sprintf("%s: step %d of %d", p.Stage, p.Done, p.Total)
	}
	if p.Round > 0 {
		text += fmt.Sprintf(", round %d", p.Round)
	}
	if !l.isDue(p.Stage) {
		return
	}
	if l.format != "bar" {
		l.write(entry{Level: levelProgress, Message: text, Stage: p.Stage, Done: p.Done, Total: p.Total, Round: p.Round})
		return
	}
	l.Lock()
	defer l.Unlock()
	total := p.Total
	if total == 0 {
		total = -1
	}
	if l.bar == nil || total > 0 && l.bar.GetMax() != total {
		l.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetWidth(30), progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionShowDescriptionAtLineEnd())
	}
	l.bar.Describe(text)
	_ = l.bar.Set(p.Done) // likewise
}

func (l logger) isDue(stage string) bool {
	l.Lock()
	defer l.Unlock()
	isNew := stage != l.stage && l.saidBefore == nil && (l.format == "plain" || l.format == "json")
	l.stage = stage
	if !isNew && time.Now().Before(l.next) {
		return false
	}
	l.next = time.Now().Add(l.interval)
	return true
}
