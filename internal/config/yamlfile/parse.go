package yamlfile

import (
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"
)

// maxNodes bounds a file once its aliases are expanded. A map of 50,000 rules
// has a tenth of it.
const maxNodes = 5_000_000

// A file is a source of nodes.
type file struct {
	report *Report
	name   string
	text   string
}

func (f *file) errorf(line int, format string, args ...any) {
	f.report.errorf(f.name, line, format, args...)
}

// Parse reads a file's one document, with aliases and merges resolved. It
// reports whether the result is fit to be read.
func (r *Report) Parse(name string, data []byte) (root Node, ok bool) {
	f := &file{report: r, name: name}
	if len(data) > maxSize {
		f.errorf(1, "the file is larger than %d MiB; map ranges with count, or split the plant between gateways", maxSize>>20)
		return root, false
	}
	f.text = decode(data)

	switch documents, err := parseDocuments(f.text); {
	case err != nil:
		f.explainSyntax(err)
	case len(documents) == 0:
		f.errorf(1, "the file is empty")
	case len(documents) > 1:
		f.errorf(documents[1].Line, "a second document starts here, and only one is read; remove the --- and join the two")
	default:
		res := resolver{file: f, sizes: map[*yaml.Node]int{}}
		top, _ := res.resolve(documents[0].Content[0])
		return Node{yaml: top, file: f, line: top.Line}, !res.fatal
	}
	return root, false
}

// parseDocuments returns the documents that are not empty.
func parseDocuments(text string) (documents []*yaml.Node, err error) {
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return nil, err
		}
		if !isEmpty(document.Content[0]) {
			documents = append(documents, &document)
		}
	}
}

func isEmpty(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Value == "" }

// A resolver replaces aliases by what they refer to, and checks what the YAML
// parser leaves unchecked.
type resolver struct {
	*file
	sizes map[*yaml.Node]int // of anchored nodes, expanded; 0 while inside one
	total int
	fatal bool
}

func (r *resolver) fail(line int, format string, args ...any) {
	if !r.fatal {
		r.errorf(line, format, args...)
	}
	r.fatal = true
}

// resolve returns the node to stand in n's place, and its expanded size.
func (r *resolver) resolve(n *yaml.Node) (resolved *yaml.Node, size int) {
	if n.Kind == yaml.AliasNode {
		if size = r.sizes[n.Alias]; size == 0 {
			r.fail(n.Line, "the alias *%s is inside its own anchor; move it out", n.Value)
			return n, 0
		}
		if r.total += size; r.total > maxNodes {
			r.fail(n.Line, "the aliases expand to more than %d values; nest them less deeply", maxNodes)
		}
		return n.Alias, size
	}
	if strings.ContainsRune(n.Value, utf8.RuneError) {
		r.errorf(n.Line, "%q is not valid UTF-8; save the file as UTF-8 (other encodings may stand in comments only)", n.Value)
	}
	size = 1 + len(n.Value)/64
	r.total += size
	for i := 0; i < len(n.Content) && !r.fatal; i++ {
		child, childSize := r.resolve(n.Content[i])
		n.Content[i], size = child, size+childSize
	}
	if n.Kind == yaml.MappingNode && !r.fatal {
		r.resolveKeys(n)
	}
	if n.Anchor != "" {
		r.sizes[n] = size
	}
	return n, size
}

// resolveKeys refuses duplicate keys, and adds the merged keys that are not set.
func (r *resolver) resolveKeys(n *yaml.Node) {
	var merged []*yaml.Node
	own := n.Content[:0]
	lines := map[string]int{}
	for pair := range slices.Chunk(n.Content, 2) {
		switch key, value := pair[0], pair[1]; {
		case key.Kind != yaml.ScalarNode:
			r.errorf(key.Line, "a key must be a plain name; quote text that has braces or brackets")
		case key.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key.Tag == "!!merge":
			merged = append(merged, value)
		case lines[key.Value] != 0:
			r.errorf(key.Line, "%q is already set on line %d; remove one of the two", key.Value, lines[key.Value])
		default:
			lines[key.Value], own = key.Line, append(own, key, value)
		}
	}
	n.Content = own
	if len(merged) == 0 {
		return
	}
	set := map[string]bool{}
	for name := range lines {
		set[strings.ToLower(name)] = true
	}
	for _, source := range merged {
		if source.Kind != yaml.MappingNode {
			r.errorf(source.Line, "<< merges keys and values, and this is something else; give it an alias of a mapping")
			continue
		}
		for pair := range slices.Chunk(source.Content, 2) {
			if name := strings.ToLower(pair[0].Value); !set[name] {
				set[name], n.Content = true, append(n.Content, pair...)
			}
		}
	}
}
