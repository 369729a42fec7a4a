import type { InputOptions, OutputOptions, Shape } from '../../formats/records/shape.js';
import { UsageError } from '../../platform/errors.js';

// In FTP's TYPE A a client rewrites the bytes 0D and 0A. That is harmless only where they are always line ends.

const isLineCode = (code: string | undefined): boolean =>
  ['utf-8', 'shift_jis', 'euc-jp', 'iso-2022-jp'].includes(code ?? '');

export const isTextInput = ({ code, framing }: InputOptions): boolean =>
  isLineCode(code) && (framing?.kind ?? 'lines') === 'lines';

export const isTextOutput = (stored: Shape, output: OutputOptions): boolean =>
  output.mode === 'text' && !output.prefixed && stored.code !== 'binary' && isLineCode(output.code ?? stored.code);

export const notText = (): UsageError =>
  new UsageError('This file is not lines of text, and ASCII mode would garble it. Switch to binary mode (TYPE I).');
