/** The abbreviations of time zones. Where one has several meanings, it has that of PostgreSQL's default set. */
import { signedSeconds } from './time-zone.js';

const BY_OFFSET = {
  '-10': 'HST TAHT',
  '-9:30': 'MART',
  '-9': 'AKST GAMT',
  '-8': 'PST AKDT',
  '-7': 'MST PDT',
  '-6': 'CST MDT GALT',
  '-5': 'EST CDT ACT COT PET',
  '-4': 'AST EDT AMT BOT',
  '-3:30': 'NST NFT',
  '-3': 'ADT BRT BRA CLST GFT PMST PYST UYT WGT',
  '-2:30': 'NDT',
  '-2': 'BRST FNT PMDT UYST WGST',
  '-1': 'AZOT EGT',
  '0': 'UTC UT UCT GMT Z ZULU WET AZOST EGST',
  '1': 'CET MET MEZ BST WAT WETDST',
  '2': 'CEST CETDST MEST MESZ METDST EET IST SAST BDST',
  '3': 'EEST EETDST EAT FET IDT',
  '3:30': 'IRT',
  '4': 'MSD MUT RET SCT',
  '4:30': 'AFT',
  '5': 'PKT MVT TFT TJT UZT',
  '5:45': 'NPT',
  '6': 'BDT BTT PKST ALMT',
  '6:30': 'MMT',
  '7': 'ICT CXT',
  '8': 'AWST BNT CCT HKT MYT PHT',
  '9': 'JST KST PWT',
  '9:30': 'ACST CAST',
  '10': 'AEST CHUT PGT',
  '10:30': 'ACDT ACSST CADT',
  '11': 'AEDT AESST VUT',
  '12': 'NZST NZT FJT MHT',
  '12:45': 'CHAST',
  '13': 'NZDT FJST TOT',
  '13:45': 'CHADT',
};

/** These have changed their offset over the years, and mean the standard time of a place. */
export const PLACE_OF_ABBREVIATION: Readonly<Record<string, string | undefined>> = {
  ART: 'America/Argentina/Buenos_Aires',
  GYT: 'America/Guyana',
  IRKT: 'Asia/Irkutsk',
  KRAT: 'Asia/Krasnoyarsk',
  MAGT: 'Asia/Magadan',
  MSK: 'Europe/Moscow',
  NOVT: 'Asia/Novosibirsk',
  OMST: 'Asia/Omsk',
  SGT: 'Asia/Singapore',
  VET: 'America/Caracas',
  VLAT: 'Asia/Vladivostok',
  YAKT: 'Asia/Yakutsk',
  YEKT: 'Asia/Yekaterinburg',
};

let offsets: Map<string, number> | undefined;

/** The seconds east of UTC that an abbreviation in capitals always stands for. */
export function offsetOfAbbreviation(abbreviation: string): number | undefined {
  offsets ??= new Map(
    Object.entries(BY_OFFSET).flatMap(([offset, words]) =>
      words.split(' ').map((word) => [word, signedSeconds(offset)]),
    ),
  );
  return offsets.get(abbreviation);
}
