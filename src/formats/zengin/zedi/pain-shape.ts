import type { Report } from '../model.js';
import { placeOf } from './parts.js';
import type { XmlElement } from './xml-reader.js';

const agent = (name: string): string[] =>
  [
    'FinInstnId/ClrSysMmbId/ClrSysId/Cd',
    'FinInstnId/ClrSysMmbId/MmbId',
    'FinInstnId/Nm',
    'FinInstnId/Othr/Id',
    'BrnchId/Id',
    'BrnchId/Nm',
  ].map((path) => `${name}/${path}`);
const party = (name: string): string[] => [
  ...['Nm', 'Id/OrgId/Othr/Id', 'Id/OrgId/Othr/SchmeNm/Cd', 'Id/OrgId/Othr/SchmeNm/Prtry'].map(
    (path) => `${name}/${path}`,
  ),
  `${name}Acct/Id/Othr/Id`,
  `${name}Acct/Tp/Prtry`,
  ...agent(`${name}Agt`),
];

/** The values that ZEDI's 総合振込 has. */
const KNOWN: Record<string, Set<string>> = {
  PmtInf: new Set([
    ...['PmtInfId', 'PmtMtd', 'NbOfTxs', 'CtrlSum', 'PmtTpInf/CtgyPurp/Cd', 'ReqdExctnDt', 'UltmtDbtr/Nm'],
    ...party('Dbtr'),
  ]),
  CdtTrfTxInf: new Set([
    ...['PmtId/EndToEndId', 'Amt/InstdAmt', 'InstrForCdtrAgt/InstrInf', 'InstrForDbtrAgt', 'Purp/Prtry'],
    'RltdRmtInf/RmtId',
    ...party('Cdtr'),
  ]),
};
const VALUE_NAMES = new Set(Object.values(KNOWN).flatMap((paths) => [...paths].map((path) => path.split('/').at(-1))));
const MAY_REPEAT = /OrgId\/Othr\//;
const SCHEMES = ['BANK', 'TXID', 'Customer Code1', 'Customer Code2'];
const MAX_UNKNOWN = 100;

/** Names what reading would otherwise pass over: a value given twice, a misplaced branch, an element that is not read. */
export function shapeChecker(report: Report): (holder: XmlElement) => void {
  const unknown = new Set<string>();
  return (holder) => {
    const seen = new Set<string>();
    const visit = (element: XmlElement, path: string): void => {
      const say = (severity: 'error' | 'warning', cause: string, remedy: string): void =>
        report({ severity, place: placeOf(element), cause, remedy });
      if (element.name === 'Ustrd' && path === 'RmtInf/Ustrd') return;
      if (element.name === 'BrnchId' && element.parent?.name === 'FinInstnId')
        return say('error', `${path} breaks the ISO schema.`, 'Put BrnchId after FinInstnId, not inside it.');
      for (const inner of element.children) visit(inner, `${path}/${inner.name}`);
      // Most elements only hold others.
      if (element.text === '' && element.children.length > 0 && !VALUE_NAMES.has(element.name)) return;
      const isScheme = element.parent?.name === 'SchmeNm';
      const isOtherScheme = isScheme && !SCHEMES.includes(element.text.trim());
      if (KNOWN[holder.name]!.has(path) && !isOtherScheme) {
        const value = isScheme ? `The ID of scheme ${element.text.trim()}` : path;
        if (element.children.length > 0) say('error', `${path} has elements inside it.`, 'Leave only its text.');
        else if (seen.has(value) && !MAY_REPEAT.test(value)) say('error', `${value} is given twice.`, 'Keep one.');
        seen.add(value);
      } else if (element.text.trim() !== '' && !unknown.has(path) && unknown.size < MAX_UNKNOWN) {
        unknown.add(path);
        say(
          'warning',
          `${isOtherScheme ? `The ID of scheme ${element.text}` : path} has no place in 総合振込, and a conversion leaves it out.`,
          'Remove it, or ask the bank.',
        );
      }
    };
    for (const element of holder.children) visit(element, element.name);
  };
}
