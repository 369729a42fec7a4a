import { NativeSelect, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { t } from '../../kit/i18n.js';
import { idOf, type InputProps, useForm, useProblem } from './context.js';
import { labelOf } from './field.js';
import { KeyInput } from './key-input.js';

/** One text, number, choice or yes-or-no. */
export function ValueInput({ shape, path, texts, value, onChange, required, label }: InputProps): ReactNode {
  const { isNew, hasSecrets } = useForm();
  const error = useProblem(path);
  const text = (value as string | number | boolean | undefined)?.toString() ?? '';
  const fallback = texts.fallback === undefined ? undefined : t('既定: ', 'Default: ') + labelOf(texts, texts.fallback);
  const common = {
    id: idOf(path),
    value: text,
    error,
    'aria-label': label,
    'aria-required': required,
    'aria-details': label ? undefined : `${idOf(path)}-help`,
  };

  const values =
    shape.type === 'boolean' ? [true, false] : (shape.enum ?? (texts.choices && Object.keys(texts.choices)));
  if (values) {
    // A site file may spell a value in a way that the list does not.
    const offered = text && !values.map(String).includes(text) ? [...values, text] : values;
    const empty = {
      value: '',
      label: fallback ?? (required ? t('選んでください', 'Choose') : t('指定しない', 'Not set')),
    };
    return (
      <NativeSelect
        {...common}
        data={[empty, ...offered.map((choice) => ({ value: String(choice), label: labelOf(texts, choice) }))]}
        onChange={(event) => onChange(values.find((choice) => String(choice) === event.currentTarget.value))}
      />
    );
  }

  const example = texts.example && t('例: ', 'Example: ') + texts.example;
  const placeholder =
    texts.secret && hasSecrets ? t('変更するときだけ入力', 'Only to change it') : (fallback ?? example);
  const input = {
    ...common,
    ...(texts.fixed && !isNew && { readOnly: true, variant: 'filled' }),
    placeholder,
    spellCheck: false,
    autoComplete: 'off',
  };
  const change = (typed: string): void => onChange(typed === '' ? undefined : typed);
  if (texts.suggest) return <KeyInput {...input} source={texts.suggest} onChange={change} />;
  // An input of one line drops line breaks, and a text area turns each into LF.
  const lineEnds = [...new Set(text.match(/\r\n?|\n/g))];
  if (texts.multiline || lineEnds.length > 0)
    return (
      <Textarea
        {...input}
        rows={3}
        resize="vertical"
        classNames={{ input: 'mono' }}
        readOnly={lineEnds.length > 1}
        description={
          lineEnds.length > 1 &&
          t(
            '改行コードが混在しているため、サイトファイルで変更してください。',
            'Its line ends are mixed. Change it in the site file.',
          )
        }
        onChange={(event) => change(event.currentTarget.value.replaceAll('\n', lineEnds[0] ?? '\n'))}
      />
    );
  return (
    <TextInput
      {...input}
      {...(texts.secret && { type: 'password', autoComplete: 'new-password' })}
      inputMode={shape.type === 'string' ? undefined : 'decimal'}
      onChange={(event) => change(event.currentTarget.value)}
    />
  );
}
