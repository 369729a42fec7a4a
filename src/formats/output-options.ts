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
}

/** `code` absent keeps each source's own; `binary` writes the bytes as they are. */
export function outputOptions(params: OutputParams, code: Code | undefined, usualNewline: Newline): OutputOptions {
  const { mode = 'text', shifts, cutLong, cutSpaces, header1, header2, bom, substitute } = params;
  return {
    mode: code === 'binary' && mode === 'text' ? 'binary' : mode,
    code: code === 'binary' ? undefined : code,
    newline: params.newline ?? usualNewline,
    recordSize: params.outputSize,
    ...{ shifts, cutLong, cutSpaces, header1, header2, bom, substitute },
  };
}

/** What a plugin calls finished, such as records with packed fields, is not converted again. */
export function afterPlugins(options: OutputOptions, output: { shape: Shape; verbatim?: boolean }): OutputOptions {
  return output.verbatim
    ? { ...options, mode: options.mode === 'libin' ? 'libin' : 'binary', code: undefined, shifts: undefined }
    : options;
}
