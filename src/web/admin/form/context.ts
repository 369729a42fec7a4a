import { createContext, use } from 'react';
import type { Problem } from '../../../platform/problems.js';
import type { Fields } from '../../../site/record.schema.js';
import type { Field, FieldTexts } from './field.js';
import { inUsersWords } from './problem-words.js';
import type { Shape } from './shape.js';

export type Path = Problem['path'];

interface Form {
  texts: FieldTexts;
  record: Fields;
  problems: Problem[];
  isNew: boolean;
  hasSecrets: boolean;
}

export const FormContext = createContext<Form | null>(null);
export const useForm = (): Form => use(FormContext)!;

export interface InputProps {
  shape: Shape;
  path: Path;
  texts: Field;
  value: unknown;
  /** `undefined` leaves the field out. */
  onChange: (value: unknown) => void;
  required?: boolean;
  /** For an input that has no label element of its own. */
  label?: string;
}

export const idOf = (path: Path): string => ['field', ...path].join('-');

export const textPath = (path: Path): string => path.filter((part) => typeof part === 'string').join('.');

export function useProblem(path: Path): string | undefined {
  const here = useForm().problems.filter((problem) => idOf(problem.path) === idOf(path));
  return here.map(({ message }) => inUsersWords(message)).join(' ') || undefined;
}
