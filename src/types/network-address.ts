/** IPv4 and IPv6 addresses with the length of their network prefix: reading, writing and masking. */
import { sqlError } from './error.js';
import { invalidInput, shown } from './input-text.js';

export interface NetworkAddress {
  /** 32 for IPv4, and 128 for IPv6. */
  readonly width: number;
  readonly bits: bigint;
  /** How many of the leading bits name the network. */
  readonly prefix: number;
}

export const IPV4_WIDTH = 32;
const IPV6_WIDTH = 128;
const IPV6_GROUPS = 8;
const MAX_TEXT_LENGTH = 64;

export function hostMask({ width, prefix }: NetworkAddress): bigint {
  return (1n << BigInt(width - prefix)) - 1n;
}

export function allBits({ width }: NetworkAddress): bigint {
  return (1n << BigInt(width)) - 1n;
}

export function networkOf(address: NetworkAddress): NetworkAddress {
  return { ...address, bits: address.bits & ~hostMask(address) };
}

function octetsIn(text: string): number[] | undefined {
  const octets = /^\d+(?:\.\d+){0,3}$/.test(text) ? text.split('.').map(Number) : undefined;
  return octets?.every((octet) => octet <= 255) ? octets : undefined;
}

/** A network written without a prefix has that of its class, or as many bits as were written if that is more. */
function classfulPrefix(octets: readonly number[]): number {
  const [first] = octets;
  if (first >= 224 && first < 240 && octets.length === 1) return first === 224 ? 4 : 8;
  return Math.max(first >= 240 ? 32 : first >= 224 ? 8 : first >= 192 ? 24 : first >= 128 ? 16 : 8, octets.length * 8);
}

function readIpv4(text: string, written: number | undefined, isNetwork: boolean): NetworkAddress | undefined {
  const octets = octetsIn(text);
  if (!octets) return undefined;
  const prefix = written ?? (isNetwork ? classfulPrefix(octets) : IPV4_WIDTH);
  if (!isNetwork && Math.floor(prefix / 8) > octets.length) return undefined;
  const bits = [0, 1, 2, 3].reduce((sum, i) => sum * 256 + (octets[i] ?? 0), 0);
  return { width: IPV4_WIDTH, bits: BigInt(bits), prefix };
}

function readIpv6(text: string, prefix = IPV6_WIDTH): NetworkAddress | undefined {
  const lastAt = text.lastIndexOf(':') + 1;
  const octets = octetsIn(text.slice(lastAt));
  const group = (at: number) => (octets![at] * 256 + octets![at + 1]).toString(16);
  const hexadecimal = octets?.length === 4 ? `${text.slice(0, lastAt)}${group(0)}:${group(2)}` : text;
  const halves = hexadecimal.split('::').map((half) => (half === '' ? [] : half.split(':')));
  const missing = IPV6_GROUPS - halves.flat().length;
  if (halves.length > 2 || (halves.length === 2 ? missing < 1 : missing !== 0)) return undefined;
  const groups = [...halves[0], ...Array<string>(missing).fill('0'), ...(halves[1] ?? [])];
  if (!groups.every((digits) => /^[\da-f]{1,4}$/i.test(digits))) return undefined;
  return { width: IPV6_WIDTH, bits: BigInt(`0x${groups.map((digits) => digits.padStart(4, '0')).join('')}`), prefix };
}

export function parseAddress(text: string, type: 'inet' | 'cidr' = 'inet'): NetworkAddress {
  const [, host = '', digits] = (text.length <= MAX_TEXT_LENGTH && /^([^/]+)(?:\/(\d+))?$/.exec(text)) || [];
  const prefix = digits === undefined ? undefined : Number(digits);
  const address = host.includes(':') ? readIpv6(host, prefix) : readIpv4(host, prefix, type === 'cidr');
  if (!address || address.prefix > address.width) throw invalidInput(type, text);
  if (type === 'inet' || (address.bits & hostMask(address)) === 0n) return address;
  throw sqlError('invalidTextRepresentation', `invalid cidr value: ${shown(text)}`, {
    hint: 'it has bits set to the right of its mask',
  });
}

function formatIpv4(bits: bigint): string {
  return [24, 16, 8, 0].map((shift) => (Number(bits) >>> shift) & 255).join('.');
}

/** The longest run of two or more zero groups is left out, and an embedded IPv4 address keeps its dots. */
function formatIpv6(bits: bigint): string {
  const [high, low] = [bits >> 32n, bits & 0xffff_ffffn];
  if (high === 0xffffn || (high === 0n && low > 0xffffn)) return `::${high ? 'ffff:' : ''}${formatIpv4(low)}`;
  const groups = Array.from({ length: IPV6_GROUPS }, (_, i) => ((bits >> BigInt(112 - 16 * i)) & 0xffffn).toString(16));
  const text = groups.join(':');
  const [longest] = [...text.matchAll(/\b0(?::0)+\b/g)].sort((left, right) => right[0].length - left[0].length);
  if (!longest) return text;
  return `${text.slice(0, Math.max(longest.index - 1, 0))}::${text.slice(longest.index + longest[0].length + 1)}`;
}

export function formatHost({ width, bits }: NetworkAddress): string {
  return width === IPV4_WIDTH ? formatIpv4(bits) : formatIpv6(bits);
}

export function formatCidr(address: NetworkAddress): string {
  return `${formatHost(address)}/${address.prefix}`;
}

/** A single host is written without its prefix. */
export function formatInet(address: NetworkAddress): string {
  return address.prefix === address.width ? formatHost(address) : formatCidr(address);
}
