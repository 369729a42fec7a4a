import { Textarea } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { parse, stringify } from 'yaml';
import { messageOf } from '../../../platform/errors.js';
import { idOf, type InputProps, useProblem } from './context.js';
import { isSame } from './shape.js';

/** Text that is no YAML is passed on as text, so that the host refuses it rather than saving an older value. */
function read(text: string): { value: unknown; fault?: string } {
  try {
    return { value: parse(text, { logLevel: 'error' }) ?? undefined };
  } catch (error) {
    return { value: text, fault: messageOf(error).split('\n')[0] };
  }
}

/** A value too deep for boxes, written as in the site file. */
export default function YamlInput({ path, value, onChange }: InputProps): ReactNode {
  const [typed, setTyped] = useState<{ text: string } & ReturnType<typeof read>>();
  const current = typed && isSame(typed.value, value) ? typed : undefined;
  const problem = useProblem(path);
  const text = current?.text ?? stringify(value) ?? '';
  return (
    <Textarea
      id={idOf(path)}
      classNames={{ input: 'mono' }}
      spellCheck={false}
      rows={Math.min(16, text.split('\n').length + 2)}
      resize="vertical"
      value={text}
      error={current?.fault ?? problem}
      onChange={({ currentTarget }) => {
        const next = { text: currentTarget.value, ...read(currentTarget.value) };
        setTyped(next);
        onChange(next.value);
      }}
    />
  );
}
