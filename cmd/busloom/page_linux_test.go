package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/busloom/busloom/internal/testbed"
)

// A browser is Chromium, showing one page.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func openPage(t *testing.T, url string) browser {
	t.Helper()
	testbed.Need(t, "chromium", "chromium", "--version")
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath("chromium"), chromedp.WSURLReadTimeout(testbed.Patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, stop := chromedp.NewExecAllocator(t.Context(), options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	must(t, chromedp.Do(ctx, chromedp.EmulateViewport(1280, 900), chromedp.Navigate(url)))
	return browser{t, ctx}
}

func (b browser) evaluate(expression string) string {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	must(b.t, err)
	return result
}

func (b browser) text(selector string) string {
	b.t.Helper()
	return strings.Join(strings.Fields(b.evaluate(fmt.Sprintf("document.querySelector(%q)?.innerText", selector))), " ")
}

func (b browser) await(selector, want string) {
	b.t.Helper()
	testbed.Eventually(b.t, fmt.Sprintf("%q in %s", want, selector), func() bool { return strings.Contains(b.text(selector), want) })
}

func (b browser) enter(id, text string) {
	b.t.Helper()
	b.evaluate(fmt.Sprintf("(e => { e.value = %q; e.dispatchEvent(new Event('input')) })(document.getElementById(%q))", text, id))
}

func (b browser) click(id string) {
	b.t.Helper()
	b.evaluate(fmt.Sprintf("document.getElementById(%q).click()", id))
}

func TestStatusPageInABrowser(t *testing.T) {
	const name, reply = "<script>window.hit=1</script>", "<img src=x onerror=hit=1><script>"
	var level atomic.Int64
	level.Store(11)
	line := testbed.NewPty(t, func(request []byte) []testbed.Piece {
		if string(request) != "#01\r" || level.Load() == 0 {
			return nil
		}
		return testbed.Say(fmt.Sprintf("!%s\r>+0%d.50\r", reply, level.Load()))
	})
	g := runConfig(t, onAnyPort+`
http: { listen: 127.0.0.1:0 }
buses: { north: { port: `+line.Path+`, retries: 0 }, south: { port: `+filepath.Join(t.TempDir(), "absent")+` } }
devices:
  "`+name+`": { bus: north, address: 1, protocol: adam, poll: 100ms, points: { level: { field: decimal, unit: cm, read: { send: "#{AA}", reply: ">{value}" } } } }
  big: { bus: south, address: 2 }
map:
  - { at: input.0, from: "`+name+`.level" }
  - { at: holding.0, from: big.holding.0, count: 50000 }`)
	page := openPage(t, g.awaitLog(`url=(\S+)`)[1])

	page.await("#map tbody tr", "input.0 30001 "+name+".level float32 11.5 cm")
	level.Store(22)
	page.await("#map tbody tr", "22.5")
	page.await("#devices", name+" online")
	page.await("#lines", "plug the adapter in")
	page.await("#verdict", "bus south is not open")
	page.await("#problems", "the adapter is unplugged")
	page.await("#traffic", "script")
	if found := page.evaluate("[window.hit, document.querySelectorAll('main script, main img').length]"); found != ",0" {
		t.Errorf("markup from the plant took effect: %s", found)
	}
	testbed.Eventually(t, "a trend", func() bool {
		return strings.Contains(page.evaluate("document.querySelector('.trend path').getAttribute('d')"), "L")
	})

	page.await("#range", "1–50 of 50,001")
	page.click("next")
	page.await("#range", "51–100 of 50,001")
	page.enter("search", "450000")
	page.await("#map tbody tr", "holding.49999 450000 big.holding.49999")

	g.client(1)
	page.await("#clients", "127.0.0.1:")
	page.await("#listeners", "Modbus TCP open "+g.address+" 1 client")

	page.enter("filter", "reply 22.5")
	page.await("#traffic tbody tr", `>+022.50\r`)
	page.click("pause")
	paused := page.text("#traffic")
	if strings.Contains(paused, "sent") {
		t.Errorf("the filter lets other frames through: %s", paused)
	}
	page.evaluate("URL.createObjectURL = (blob) => { blob.text().then((text) => { window.saved = text }); return '#' }, HTMLAnchorElement.prototype.click = () => {}")
	page.click("download")
	testbed.Eventually(t, "the download", func() bool {
		return strings.Contains(page.evaluate("window.saved"), "north  "+name+"  reply  >+022.50")
	})

	level.Store(0)
	page.await("#devices", name+" offline")
	page.await("#problems", name+" is offline bus north, adam address 1 it has answered before")
	page.await("#events", name+" no reply in")
	page.enter("search", "level")
	page.await("#map .dead", "the device is offline; clients get exception 0B")
	if found := page.evaluate("[window.hit, document.querySelectorAll('body script, main img').length]"); found != ",0" {
		t.Errorf("a name in the verdict or the events took effect: %s", found)
	}
	if page.text("#traffic") != paused {
		t.Error("the traffic went on while it was paused")
	}

	must(t, chromedp.Do(page.ctx, chromedp.EmulateViewport(360, 740)))
	if width := page.evaluate("document.documentElement.scrollWidth <= 360"); width != "true" {
		t.Error("the page is wider than a phone")
	}
	g.signal(syscall.SIGTERM)
	page.await("#lost", "Lost the connection to the gateway")
	page.await("#verdict", "No connection")
}

func TestVerdictInABrowser(t *testing.T) {
	demo := func(flags ...string) string {
		return start(t, append([]string{"demo", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0"}, flags...)...).awaitLog(`url=(\S+)`)[1]
	}
	sick, healthy := demo("--faults"), demo()
	page := openPage(t, healthy)
	page.await("#verdict", "All is well")

	must(t, chromedp.Do(page.ctx, chromedp.Navigate(sick)))
	for _, want := range []string{"store is offline", "tanks is slow", "raise timeout", "valves is flaky", "fail their checksum", "did you mean holding.0?"} {
		page.await("#problems", want)
	}
	page.await("#verdict", "store is offline, and")
	if title := page.evaluate("document.title"); !strings.Contains(title, "store is offline") {
		t.Errorf("the tab's title is %q", title)
	}
	if page.evaluate("document.getElementById('problems').getBoundingClientRect().bottom < innerHeight") != "true" {
		t.Error("the problems are not on the first screen")
	}
	if page.evaluate("[...document.querySelectorAll('.plot .late')].some((bars) => bars.getAttribute('d'))") != "true" {
		t.Error("no plot shows a response beyond the timeout")
	}
}
