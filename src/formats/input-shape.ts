import type { Framing } from './records/shape.js';
import { type Code, isEbcdic } from './text/codes.js';

const DEFAULT_BLOCK_SIZE = 256;

export interface InputParams {
  code?: Code;
  shifts?: boolean;
  mode?: 'text' | 'binary' | 'libin';
  /** RECSIZE */
  inputSize?: number;
  /** DLENG */
  blockSize?: number;
}

/**
 * What CODE, OPT, RECSIZE and DLENG together say about an input; the rest is detected.
 * Bytes without records of their own keep a code only if it is EBCDIC, or `keepCode` asks: CCNV needs it.
 */
export function inputShape(
  params: InputParams,
  keepCode = false,
): { code?: Code; framing?: Framing; shifts?: boolean } {
  const { code, shifts, mode, inputSize, blockSize = DEFAULT_BLOCK_SIZE } = params;
  if (mode === 'libin') return { code: code ?? 'binary', framing: { kind: 'libin' }, shifts };
  const binary = mode === 'binary' || code === 'binary';
  if (inputSize !== undefined)
    return { code: code ?? (binary ? 'binary' : undefined), framing: { kind: 'fixed', size: inputSize }, shifts };
  if (!binary) return { code, shifts };
  return {
    code: code && (keepCode || isEbcdic(code)) ? code : 'binary',
    framing: { kind: 'blocks', size: blockSize },
    shifts,
  };
}
