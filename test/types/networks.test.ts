import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { RookError } from '../../src/types/error.js';
import { formatCidr, parseAddress } from '../../src/types/network-address.js';
import { suite } from '../support/suite.js';

const test = suite('network addresses');

test('any text is refused with an SQL error, or read as an address whose output reads back', () => {
  const piece = fc.constantFrom(...'0 1 255 256 ffff 0: a: 1.2.3.4 . : :: :: / /8 /128 g -'.split(' '));
  const text = fc.oneof(
    fc.ipV6(),
    fc.array(piece, { maxLength: 9 }).map((pieces) => pieces.join('')),
  );
  let accepted = 0;
  const check = (written, type) => {
    let address;
    try {
      address = parseAddress(written, type);
    } catch (error) {
      return assert.instance(error, RookError);
    }
    accepted++;
    assert.equal(parseAddress(formatCidr(address), type), address);
  };
  fc.assert(fc.property(text, fc.constantFrom('inet', 'cidr'), check), { seed: 1, numRuns: 3000 });
  assert.ok(accepted > 1000);
});

test.run();
