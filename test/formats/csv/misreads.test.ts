/** Files that invite a wrong reading, each beside the look-alikes that must keep theirs. */
import { gzipSync } from 'node:zlib';
import * as assert from 'uvu/assert';
import { suite } from '../../support/suite.js';
import { EAGER, infer, load, PLAIN, refused } from './reading.js';

const test = suite('CSV misreads');

const said = ({ notices }) => notices.join('\n');
const namesOf = ({ columns }) => columns.replace(/ [A-Z]+(?=,|$)/g, '');
/** The names and the number of rows. */
const shapeOf = (content, options = {}) => {
  const read = infer(content, options, EAGER);
  return `${namesOf(read)}: ${read.rows.length}`;
};
const columnOf = (cells) => `k,v\n${cells.map((cell) => `a,"${cell}"\n`).join('')}`;
const typeOf = (cells, options = {}) => {
  const [fast, plain] = [EAGER, PLAIN].map((path) => infer(columnOf(cells), options, path));
  assert.equal([fast.columns, fast.notices], [plain.columns, plain.notices]);
  return fast.columns.replace('k TEXT, v ', '');
};
const hintOf = (read) => {
  let hint;
  assert.throws(read, (error) => ((hint = error.hint ?? ''), error.code !== undefined));
  return hint;
};

test('rows that could be data are never skipped as a title', () => {
  const files = {
    'name,city,,\nAnn,Oslo,,\n,,,\nCy,Lima,moved,check\nDi,Bonn,,': 'name, city, column3, column4: 3',
    'name,city,,\n,,,\nCy,Lima,moved,check\nDi,Bonn,,': 'name, city, column3, column4: 2',
    'name,city,,\nAnn,Oslo,,\n\nCy,Lima,moved,check\nDi,Bonn,left,ok': 'name, city, column3, column4: 3',
    'name,city,,\nAnn,Oslo,,\n\nCy,Lima,moved,check': 'name, city, column3, column4: 2',
    'name,n,,\nAnn,5,,\nBo,away,see,note\nCy,7,a,b\nDi,8,c,d': 'name, n, column3, column4: 4',
    'Full name,,\nAnn Lee,,\nCy Ho,moved,check\nDi Wu,,': 'Full name, column2, column3: 3',
    'Staff list,,,\n,,,\nname,city,,\nAnn,Oslo,,\n,,,\nCy,Lima,moved,check\nDi,Bonn,,':
      'name, city, column3, column4: 3',
    'name,,\nAnn,,\nBo,,\n,,\nCy,moved,check\nDi,x,y': 'name, column2, column3: 4',
    [`name,city,,,\n${'Ann,Oslo,,,\n'.repeat(34)},,,,\nCy,Lima,a,b,c\nEd,Rome,1,2,3`]:
      'name, city, column3, column4, column5: 36',
    'name,,\nAnn,,\n\nCy,Lima,x\nDi,Bonn,y': 'name, column2, column3: 3',
    'Report,Sales\nAuthor,Ann\nTeam,West\n\nName,City,Job\nAnn,Oslo,cook\nBo,Rome,vet': 'Name, City, Job: 2',
    'Staff list,,\n,,\nname,city,role\nAnn,Oslo,\nBo,Lima,cook\n': 'name, city, role: 2',
    'Source,Till 4,,\nExported,2024-03-01,,\n,,,\nname,n,a,b\nAnn,5,x,y\nBo,6,,z\n': 'name, n, a, b: 2',
    'Station,Oslo\nLatitude,59.9\nLongitude,10.7\n\nday,low,high\n1,2,3\n2,3,4\n3,4,5\n': 'day, low, high: 3',
  };
  for (const [content, shape] of Object.entries(files)) assert.is(shapeOf(content), shape, content);
  for (const names of ['name,city', 'Name,City']) {
    const content = `${names}\nAnn,Oslo\nBo,Rome\n\n${'Cy,Lima,moved\n'.repeat(4)}`;
    refused(() => infer(content), /line 5: expected 2 fields/);
  }
  refused(() => infer('id,name\n1,Ann\n2,Bo\n\nday,low,high\n1,2,3\n2,3,4\n3,4,5\n'), /line 5: expected 2 fields/);
});

test('comments above the table are skipped, however many and whatever they hold', () => {
  const comments = [
    '# Source: lab, site 4\n# Units: C\n',
    '# Source: lab, site 4\n',
    '# lab,site 4\n',
    '# a, b, c; d\n'.repeat(45),
    '#made by "tool\n#\n\n## version=2\n',
    '// made by tool, version 2\n',
    '"# Source: lab, site 4",\n'.repeat(45),
    '#Source:lab,site4\n#Units:C\n',
    '; made by tool, version 2\n; more\n',
    'A line of the log\n'.repeat(45),
    '# note\n'.repeat(12_000),
  ];
  for (const comment of comments) {
    for (const table of ['time,temp\n1,20.5', 'time;temp\r\n1;20,5\r\n', 'time\ttemp\n1\t20.5\n']) {
      for (const read of [infer(comment + table), load(comment + table, 'time INT, temp FLOAT')]) {
        assert.equal(read.rows, [['1', '20.5']], comment.slice(0, 40) + table);
        assert.match(said(read), /skipped line/);
      }
    }
  }
  assert.is(shapeOf(`${'# line, 4\n'.repeat(45)}name,city\nAnn,Oslo\n`), 'name, city: 1');
  assert.is(shapeOf(`${'# a line\n'.repeat(45)}name\nAnn\n`), 'name: 1');
  assert.is(shapeOf('# Source: lab, site 4\nname,city\nAnn,Oslo\n'), 'name, city: 1');
  assert.is(shapeOf('# Source: lab, site 4\n# one more\nvalue\n1\n2\n'), 'value: 2');
  assert.is(shapeOf('# Source: lab, site 4\n# Units: C\n# time,temp\n1,20.5\n'), '# time, temp: 1');
  refused(() => load('# a: b\n# c: d\nn,m\n1,x\n', 'n INT, m INT'), /line 4/);
});

test('a header or a row that starts like a comment is none', () => {
  const files = {
    '#,name\n1,Ann\n': '#, name: 1',
    '# of items,name\n1,Ann\n': '# of items, name: 1',
    '# x, y\n1,2\n3,4\n': '# x, y: 2',
    '% share,name\n1,Ann\n': '% share, name: 1',
    '##format=2\n#chrom\tpos\nx\t1\n': '#chrom, pos: 1',
    '#,name\n#1,Ann\n#2,Bo\nx,Cy\n': '#, name: 3',
    '#tag\n#one\n#two\nthree\n': '#tag: 3',
  };
  for (const [content, shape] of Object.entries(files)) assert.is(shapeOf(content), shape, content);
  assert.is(load('#ff0000,red\n# 2: odd, one\nnone,clear\n', 'code TEXT, name TEXT').rows.length, 3);
  assert.is(load('# a: b\nn\n1\n', 's TEXT', { header: 'false' }).rows.length, 3);
});

test('a header may hold dates, years or positions', () => {
  const files = {
    'region,2024-01-31,2024-02-29\nX,10.5,11\nY,12,13': 'region, 2024-01-31, 2024-02-29: 2',
    'Sales report\n\nregion,31/01/2024\nX,10.5\nY,12': 'region, 31/01/2024: 2',
    'name,2024-01-31,2024-02-29\nAnn,here,away\n': 'name, 2024-01-31, 2024-02-29: 1',
    'land,1990,2000,2015\nPeru,5,6,7\n': 'land, 1990, 2000, 2015: 1',
    [`state,2022\n${'Iowa,-9.7\n'.repeat(10)}`]: 'state, 2022: 10',
    'rent,2000\nfood,300.5\n': 'column1, column2: 2',
    ',0,1\n0,5,6\n1,7,8\n': 'column1, 0, 1: 2',
    ',0,1\n10,5,6\n20,7,8\n': 'column1, 0, 1: 2',
    'region,2023,2024-01-31\nX,1,2\n': 'region, 2023, 2024-01-31: 1',
    ',0\nx,1.5\ny,2\n': 'column1, 0: 2',
    'id,1,2,3\n7,5,6,7\n': 'id, 1, 2, 3: 1',
    '0,1,2\n0.5,1.5,2.5\n0.1,0.2,0.3\n': '0, 1, 2: 2',
    'Ann,2024-01-31\nBo,2024-02-29\n': 'column1, column2: 2',
    'Ann,2024-01-31\nBo,pending\n': 'column1, column2: 2',
    '0,1,2\n3,4,5\n': 'column1, column2, column3: 2',
    ',0,1\n7,5,6\n': 'column1, column2, column3: 2',
  };
  for (const [content, shape] of Object.entries(files)) assert.is(shapeOf(content), shape, content);
  assert.equal(load(',0,1\n0,5,6\n', 'n INT, a INT, b INT').rows, [['0', '5', '6']]);
  assert.equal(load('region,2024-01-31\nX,10.5\n', 'region TEXT, january FLOAT').rows, [['X', '10.5']]);
  assert.match(said(load('land,2020,2021\nPeru,5,6\n', 'k TEXT, a INT, b INT')), /line 1 is taken as data/);
});

test('a quoted field that swallows rows gets a notice, and ordinary text of many lines does not', () => {
  for (const delimiter of ['\t', ',', ';', ', ']) {
    for (const before of ['', '0|Film|1980\n'.repeat(100)]) {
      const content = `id|title|year\n${before}1|"Open|1990\n2|Shut|1991\n3|The 12"|1992\n4|End|1993\n`.replaceAll(
        '|',
        delimiter,
      );
      for (const read of [infer(content), load(content, 'id INT, title TEXT, year INT')]) {
        assert.match(said(read), /lines \d+ to \d+ are read as one row.*QUOTE ''/);
      }
    }
  }
  assert.match(
    said(infer(`title, year\n${'Film, 1980\n'.repeat(100)}"Open, 1990\nThe 12", 1992\n`)),
    /read as one row/,
  );
  const addresses = `id,address,n\n${'1,Oslo,2\n'.repeat(40)}${'1,"12 Main St, Apt 4\nOslo, Norway",2\n'.repeat(200)}`;
  const read = load(addresses, 'id INT, address TEXT, n INT');
  assert.equal([read.notices, read.byLoop > 150], [[], true]);
});

test('lists and codes are text, and numbers stay numbers', () => {
  const expected = [
    ['TEXT', '101,102,103', '204,205'],
    ['TEXT', '1,2', '3'],
    ['TEXT', '3', '4', '5', '10,12'],
    ['TEXT', '32E0134', '12E3'],
    ['TEXT', '1.5', '32E0134'],
    ['TEXT', '1E5', '7', '8', '12E3'],
    ['INT', '1,234,567', '204,205'],
    ['FLOAT', '1,2', '3', '4', '0,5'],
    ['FLOAT', '12,5', '3'],
    ['FLOAT', '1,5', '2,25'],
    ['FLOAT', '1e5', '2E3', '250e6'],
    ['FLOAT', '12E3', '7', '8', '1.5E3'],
    ['FLOAT', '1e05', '2e06'],
    ['FLOAT', '12E+3', '15E-1'],
  ];
  for (const [type, ...cells] of expected) assert.is(typeOf(cells), type, cells.join(' '));
  assert.is(typeOf(['1,2', '3'], { decimal: ',' }), 'FLOAT');
  assert.is(typeOf(['12E3'], { decimal: '.' }), 'FLOAT');
  assert.is(infer('a,b\n"1,2","0,5"\n3,1\n').columns, 'a FLOAT, b FLOAT');
  assert.is(infer('a;b\n1,2;x\n3;y\n').columns, 'a FLOAT, b TEXT');
  assert.match(said(infer(columnOf(['101,340,872']))), /marks of thousands; if it is a list/);
  assert.is(said(infer(columnOf(['1,200,000']))), '');
});

test('a two-digit year may be first', () => {
  const intoDates = (cells, options = {}) => load(columnOf(cells), 'k TEXT, v DATE', options).rows.map((row) => row[1]);
  for (const cells of [['24/01/15', '24/01/16'], ['24.01.15'], ['23/12/30', '24/01/02'], ['09/01/02', '15/03/28']]) {
    assert.is(typeOf(cells), 'TEXT');
    assert.match(said(infer(columnOf(cells))), /ambiguous.*year may be first.*YY\/MM\/DD/);
    refused(() => intoDates(cells, { on_error: 'ignore' }), /ambiguous/, /YY\/MM\/DD/);
  }
  assert.equal(intoDates(['24/01/15'], { dateformat: 'YY/MM/DD' }), ['2024-01-15']);
  for (const other of ['24/01/99', '3/01/15', '25/01/15', '02/03/16']) {
    assert.is(typeOf(['24/01/15', other]), 'DATE', other);
    assert.is(intoDates(['24/01/15', other])[0], '2015-01-24');
  }
});

test('a first row with no measurements is no row of units', () => {
  for (const cells of ['ND,ND', 'n.d.,<LOD', 'trace,lost', 'low,high', 'lost,gone', '(none),L']) {
    const content = `sample,lead,zinc\nA,${cells}\nB,1.5,2\nC,2.5,3`;
    for (const options of [{}, { summary_rows: 'skip' }]) assert.is(infer(content, options).rows.length, 3, cells);
  }
  assert.is(infer('lead,zinc\nND,ND\n1.5,2\n2.5,3').rows.length, 3);
  const [content, columns] = ['sample,lead,zinc\nA,ND,ND\nB,1.5,2\n', 'sample TEXT, lead FLOAT, zinc FLOAT'];
  refused(() => load(content, columns), /NULL 'ND'/);
  assert.equal(load(content, columns, { null: 'ND' }).rows[0], ['A', null, null]);
  for (const units of [',mg/kg,mg/kg', ',ppm,ppb', 'Unit,rods,furlongs']) {
    refused(() => infer(`sample,lead,zinc\n${units}\nB,1.5,2\nC,2.5,3`), /row of units/);
  }
});

test('whatever follows a member of a gzip file is another member, or only zeros', () => {
  const [first, second] = [gzipSync('n\n1\n'), gzipSync('2\n')];
  const zeroed = Buffer.from(second).fill(0, 0, 10);
  for (const rest of [
    [zeroed],
    [Buffer.alloc(1), second],
    [Buffer.alloc(2 ** 14 - first.length), second],
    [Buffer.from('x,y')],
  ]) {
    refused(() => infer(Buffer.concat([first, ...rest])), /damaged/);
  }
  assert.equal(infer(Buffer.concat([first, second, Buffer.alloc(40_000)])).rows.flat(), ['1', '2']);
});

test('trimming that changes text gets one notice, wherever it first happens', () => {
  const columns = 'id INT, name TEXT';
  for (const cell of ['Acme ', ' Acme', 'Acme\u00a0']) {
    const content = `id,name\n${'1,Bo\n'.repeat(200)}${`2,${cell}\n`.repeat(400)}`;
    for (const { notices } of [load(content, columns, { format: 'csv' }), infer(content)]) {
      assert.is(notices.length, 1);
      assert.match(notices[0], /line 202, column "name": trimmed .*"Acme".*TRIM false/);
    }
    for (const trim of ['true', 'false']) assert.equal(load(content, columns, { trim }).notices, []);
  }
  assert.ok(load(`id,name\n${'1, Bo \n'.repeat(1000)}`, columns).byLoop > 950);
  assert.equal(load('id,name\n 1 , "Bo" \n', columns).notices, []);
});

test('a hint proposes no option that would delete good rows', () => {
  const columns = 'id INT, name VARCHAR(5), amount FLOAT';
  const start = 'id,name,amount\n1,Ann,2\n';
  const files = [
    `${start}2,Bo,n/a\n`,
    `${start}2,Bo,12 kg\n`,
    `${start}2,Bernadette,3\n`,
    `${start}3000000000,Bo,3\n`,
    `${start}2,Li, Bo,3\n`,
    `${start}2,"Bo" B,3\n`,
    `${start}2,"Bo,3\n3,Cy,4"\n`,
    'id,name,amount\none,Ann,2\ntwo,Bo,3\n',
    '1,Ann\n2,Bo\n',
    '1,Ann,2,x\n2,Bo,3\n',
  ];
  for (const content of files)
    assert.not.match(
      hintOf(() => load(content, columns)),
      /ON_ERROR|SKIP|'skip'/,
      content,
    );
  assert.not.match(
    hintOf(() => infer('name\nLi, Bo\nNg, Al\n')),
    /ON_ERROR|SKIP/,
  );
  assert.match(
    hintOf(() => load(`${start}oops,Bo,3\n`, columns)),
    /ON_ERROR/,
  );
  assert.match(
    hintOf(() => load('\nReport\n1,Ann,2\n2,Bo,3\n', columns)),
    /SKIP 2/,
  );
  const films = 'title,year\nUp,2009\ntitle,year\nTotal Recall,1990\n';
  assert.equal(
    infer(films, { summary_rows: 'skip' }).rows.map(([title]) => title),
    ['Up', 'Total Recall'],
  );
});

test.run();
