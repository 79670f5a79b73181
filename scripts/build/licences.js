/** Gathers the licence of every package that is bundled into dist, as those licences ask. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

function noticeOf(directory) {
  const { name, version, license, author } = JSON.parse(readFileSync(`${directory}/package.json`, 'utf8'));
  const texts = readdirSync(directory)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .map((file) => readFileSync(`${directory}/${file}`, 'utf8').trim());
  if (texts.length === 0) texts.push(`Copyright (c) ${author?.name ?? author ?? `the authors of ${name}`}`);
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

export function writeLicences(inputs) {
  const directories = new Set(inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]));
  directories.delete(undefined);
  const notices = [...new Set([...directories].map(noticeOf))].sort();
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`);
}
