import type { OutputOptions, Shape } from './records/shape.js';
import type { Code, Newline } from './text/codes.js';

export interface OutputParams extends Pick<
  OutputOptions,
  'shifts' | 'cutLong' | 'cutSpaces' | 'header1' | 'header2' | 'bom' | 'substitute'
> {
  mode?: OutputOptions['mode'];
  newline?: Newline;
  /** RECSIZE, OLENG */
  outputSize?: number;
  /** OUTCODE and KCNV, as the user gave them. */
  outputCode?: Code;
  kanji?: string;
}

/** `code` absent keeps each source's own; `binary` writes the bytes as they are. */
export function outputOptions(params: OutputParams, code: Code | undefined, usualNewline: Newline): OutputOptions {
  const { mode = 'text', shifts, cutLong, cutSpaces, header1, header2, bom, substitute } = params;
  const prefixed = mode === 'libin' && params.outputCode !== undefined && code !== 'binary';
  const named = params.outputCode !== undefined || params.kanji !== undefined || params.mode === 'text';
  const namedCode = (params.outputCode ?? params.kanji) === undefined ? undefined : code;
  return {
    ...((namedCode ?? params.newline) && { named: { code: namedCode, newline: params.newline } }),
    mode: prefixed ? 'text' : code === 'binary' && mode === 'text' ? 'binary' : mode,
    ...(prefixed && { prefixed }),
    ...(named && code !== undefined && code !== 'binary' && { asked: true }),
    code: code === 'binary' ? undefined : code,
    newline: params.newline ?? usualNewline,
    recordSize: params.outputSize,
    ...{ shifts, cutLong, cutSpaces, header1, header2, bom, substitute },
  };
}

/** What a plugin calls finished, such as records with packed fields, is not converted again. */
export function afterPlugins(options: OutputOptions, output: { shape: Shape; verbatim?: boolean }): OutputOptions {
  if (!output.verbatim) return options;
  const mode = options.mode === 'libin' || options.prefixed ? 'libin' : 'binary';
  return { ...options, mode, shifts: undefined, toJis8: undefined, toEbcdic: undefined };
}
