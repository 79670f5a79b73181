/**
 * Writes grammar/ from what chevrotain records of the parser: the grammar as EBNF, and as railroad diagrams in one page
 * that needs no network and no script.
 *
 *   npm run grammar [-- --check]      --check writes nothing, and fails if the files are stale
 */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import railroad from 'railroad-diagrams';
import { SqlGrammar } from '../src/parser/grammar/statement-rules.js';

const LINE_WIDTH = 100;
const DIAGRAM_WIDTH = 920;

/** The tokens that are not spelled out in the rules. */
const TOKENS = new Map([
  ['identifier', 'a word that is not reserved, or any text in "double quotes" or `backticks`'],
  ['label', 'an identifier, or a reserved word'],
  ['string', "'text', E'text with \\n escapes', N'text' or $tag$text$tag$"],
  ['hexString', "X'1F00'"],
  ['number', '42, 1.5, .5e-3, 1_000, 0x1F, 0o17 or 0b11'],
  ['parameter', '$1 or ?'],
  ['operator', 'a run of + - * / < > = ~ ! @ # % ^ & |'],
  ['otherOperator', 'one of ~ @ |/ ||/'],
]);

/** chevrotain's record, reduced to: token, rule, sequence, choice, optional, repeat (zero or more) and list. */
function simplify(node) {
  if (node.type === 'Terminal')
    return TOKENS.has(node.name) ? { kind: 'rule', name: node.name } : { kind: 'token', text: node.name };
  if (node.type === 'NonTerminal') return { kind: 'rule', name: node.name };
  const children = node.definition.map(simplify);
  if (node.type === 'Alternation') return choiceOf(children);
  const body = sequenceOf(children);
  if (node.type === 'Option') return body.kind === 'optional' || isEmpty(body) ? body : { kind: 'optional', body };
  return node.type === 'Repetition' ? { kind: 'repeat', body } : body;
}

const isEmpty = (node) => node.kind === 'sequence' && node.items.length === 0;
const same = (left, right) => JSON.stringify(left) === JSON.stringify(right);

function choiceOf(alternatives) {
  const flat = alternatives.flatMap((each) => (each.kind === 'choice' ? each.items : [each]));
  const items = flat.filter((each) => !isEmpty(each));
  const body = items.length === 1 ? items[0] : { kind: 'choice', items };
  return items.length < flat.length ? { kind: 'optional', body } : body;
}

function sequenceOf(parts) {
  const items = [];
  for (const part of parts.flatMap((each) => (each.kind === 'sequence' ? each.items : [each]))) {
    const [separator, item] = part.kind === 'repeat' && part.body.items?.length === 2 ? part.body.items : [];
    if (separator?.kind === 'token' && same(item, items.at(-1)))
      items.push({ kind: 'list', separator, item: items.pop() });
    else items.push(part);
  }
  return items.length === 1 ? items[0] : { kind: 'sequence', items };
}

const childrenOf = (node) => node.items ?? [node.body ?? node.item].filter(Boolean);
const descendants = (node) => [node, ...childrenOf(node).flatMap(descendants)];
const isKeyword = (node) => node?.kind === 'token' && /^[A-Z]/.test(node.text);

/** The parser reads `SELECT` to choose the rule `select`. A reader looks for that word in the rule itself. */
function moveKeywordsIntoRules(bodies) {
  for (const name of bodies.keys()) {
    const nodes = [...bodies.values()].flatMap(descendants);
    const uses = nodes.filter((node) => node.kind === 'rule' && node.name === name);
    const caller = nodes.find((node) => node.kind === 'sequence' && node.items.at(-1) === uses[0]);
    const keywords = caller?.items.slice(0, -1);
    if (uses.length !== 1 || !keywords?.every(isKeyword) || !name.toUpperCase().includes(keywords.at(-1).text))
      continue;
    bodies.set(name, sequenceOf([...keywords, bodies.get(name)]));
    caller.items = uses;
  }
}

/** Every rule, each after the first rule that uses it. */
function readRules() {
  const parser = new SqlGrammar('full');
  parser.analyse();
  const bodies = new Map(parser.getSerializedGastProductions().map((rule) => [rule.name, simplify(rule)]));
  moveKeywordsIntoRules(bodies);
  const ordered = new Map();
  const visit = (node) => {
    if (node.kind === 'rule' && bodies.has(node.name) && !ordered.has(node.name)) {
      ordered.set(node.name, bodies.get(node.name));
      visit(bodies.get(node.name));
    }
    childrenOf(node).forEach(visit);
  };
  visit({ kind: 'rule', name: 'statement' });
  return [...ordered];
}

function ebnf(node, insideSequence = false) {
  switch (node.kind) {
    case 'token':
      return `"${node.text}"`;
    case 'rule':
      return node.name;
    case 'sequence':
      return node.items.map((item) => ebnf(item, true)).join(' ');
    case 'choice': {
      const text = node.items.map((item) => ebnf(item)).join(' | ');
      return insideSequence ? `( ${text} )` : text;
    }
    case 'optional':
      return `[ ${ebnf(node.body)} ]`;
    case 'repeat':
      return `{ ${ebnf(node.body)} }`;
    default:
      return `${ebnf(node.item)} { ${ebnf(node.separator)} ${ebnf(node.item)} }`;
  }
}

const BRACKETS = { choice: ['(', ')'], optional: ['[', ']'], repeat: ['{', '}'] };

/** What does not fit on its line gets a line for each part, with `indent` before all but the first. */
function layOut(node, indent, insideSequence = false) {
  const line = ebnf(node, insideSequence);
  if (indent.length + line.length <= LINE_WIDTH || node.kind === 'list') return line;
  if (node.kind === 'sequence') return node.items.map((item) => layOut(item, indent, true)).join(`\n${indent}`);
  if (node.kind === 'choice' && !insideSequence)
    return node.items.map((item) => layOut(item, indent)).join(`\n${indent.slice(2)}| `);
  const [open, close] = BRACKETS[node.kind];
  return `${open} ${layOut(node.body ?? node, `${indent}  `)} ${close}`;
}

function ebnfRule([name, body]) {
  const line = `${name} = ${ebnf(body)} ;`;
  return line.length <= LINE_WIDTH ? line : `${name}\n  = ${layOut(body, '    ')} ;`;
}

function ebnfFile(rules) {
  const tokens = [...TOKENS].map(([name, meaning]) => `${name} = ? ${meaning.replace('?', 'a question mark')} ? ;`);
  const head = '(* The SQL of RookDB. Written by `npm run grammar` from src/parser/grammar. Keywords ignore case. *)';
  return `${[head, ...rules.map(ebnfRule), ...tokens].join('\n\n')}\n`;
}

/** Keywords that follow one another share a box. */
function mergeKeywords(items) {
  return items.reduce((merged, item) => {
    if (isKeyword(item) && isKeyword(merged.at(-1)))
      return [...merged.slice(0, -1), { kind: 'token', text: `${merged.at(-1).text} ${item.text}` }];
    return [...merged, item];
  }, []);
}

function track(node) {
  switch (node.kind) {
    case 'token':
      return railroad.Terminal(node.text);
    case 'rule':
      return railroad.NonTerminal(node.name);
    case 'sequence':
      return railroad.Sequence(...mergeKeywords(node.items).map(track));
    case 'choice':
      return railroad.Choice(0, ...node.items.map(track));
    case 'optional':
      return railroad.Optional(track(node.body), 'skip');
    case 'repeat':
      return railroad.ZeroOrMore(track(node.body), undefined, 'skip');
    default:
      return railroad.OneOrMore(track(node.item), track(node.separator));
  }
}

/** A sequence too wide for the page goes on in further diagrams. */
function rowsOf(body) {
  const rows = [[]];
  for (const item of body.kind === 'sequence' ? mergeKeywords(body.items) : [body]) {
    const row = rows.at(-1);
    if (row.length > 0 && track({ kind: 'sequence', items: [...row, item] }).width > DIAGRAM_WIDTH) rows.push([item]);
    else row.push(item);
  }
  return rows;
}

function diagrams(body) {
  return rowsOf(body).map((row) =>
    railroad
      .Diagram(...row.map(track))
      .toString()
      .replaceAll('\n', '')
      .replace(/<rect[^>]*><\/rect><text[^>]*>([a-z]\w*)<\/text>/g, '<a href="#$1">$&</a>'),
  );
}

const STYLE = `
body { font: 16px system-ui, sans-serif; margin: 2em; color: #222; background: #fff; }
h2 { font: bold 16px monospace; margin: 2em 0 0; }
p { max-width: 50em; }
.continued { margin: 0 0 0 1.5em; color: #666; }
svg { display: block; max-width: 100%; height: auto; }
svg path { stroke: #444; stroke-width: 1.5; fill: none; }
svg rect { stroke: #444; stroke-width: 1.5; fill: #fff3cf; }
svg a rect { fill: #e1edff; }
svg text { font-size: 13px; font-family: monospace; text-anchor: middle; }
`;

function htmlFile(rules) {
  const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const heading = (name) => `<h2 id="${name}">${name}</h2>`;
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>The SQL of RookDB</title>',
    `<style>${STYLE}</style>`,
    '<h1>The SQL of RookDB</h1>',
    '<p>Written by <code>npm run grammar</code> from the parser. Round boxes are typed as they stand, in any case. Square boxes link to their own diagrams.</p>',
    ...rules.flatMap(([name, body]) => [heading(name), diagrams(body).join('\n<p class="continued">and then</p>\n')]),
    ...[...TOKENS].map(([name, meaning]) => `${heading(name)}\n<p>${escape(meaning)}</p>`),
    '</html>\n',
  ].join('\n');
}

const { values } = parseArgs({ options: { check: { type: 'boolean' } } });
const rules = readRules();
const files = [
  ['grammar/rookdb.ebnf', ebnfFile(rules)],
  ['grammar/railroad.html', htmlFile(rules)],
];
for (const [path, text] of files) {
  if (!values.check) {
    mkdirSync('grammar', { recursive: true });
    writeFileSync(path, text);
  } else if (!existsSync(path) || readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== text) {
    console.error(`${path} is stale: run npm run grammar`);
    process.exitCode = 1;
  }
}
