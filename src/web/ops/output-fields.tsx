import { Checkbox, NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { t } from '../kit/i18n.js';
import { useUser } from '../kit/session.js';
import { optionsOf, useChoices } from './choices.js';

export const PRIORITIES = [t('1 (最優先)', '1 (first)'), '2', '3', '4', t('5 (通常)', '5 (usual)')].map(
  (label, index) => ({ value: String(index + 1), label }),
);

interface FieldProps<T> {
  value: T;
  onChange: (value: T) => void;
}

/** `none` says what the empty value means. */
export function TerminalField({
  subscriber,
  printer,
  none,
  value,
  onChange,
}: FieldProps<string> & { subscriber: string; printer: boolean; none: string }): ReactNode {
  const terminals = useChoices().terminals.filter((terminal) => terminal.printer === printer);
  const group = (label: string, own: boolean): { group: string; items: { value: string; label: string }[] } => ({
    group: label,
    items: optionsOf(terminals.filter(({ subscribers }) => subscribers.includes(subscriber) === own)),
  });
  const groups = [group(subscriber, true), group(t('ほかの加入者', 'Other subscribers'), false)];
  return (
    <NativeSelect
      data-autofocus
      label={printer ? t('プリンター', 'Printer') : t('端末', 'Terminal')}
      description={t(
        '端末側加入者の明細は、その加入者の端末にだけ出力できます。',
        "A terminal subscriber's entries go only to its own terminals.",
      )}
      data={[{ value: '', label: none }, ...groups.filter(({ items }) => items.length > 0)]}
      value={value}
      onChange={(event) => onChange(event.currentTarget.value)}
    />
  );
}

/** Only an admin has it. */
export function ForceField({ value, onChange }: FieldProps<boolean>): ReactNode {
  return (
    useUser().role === 'admin' && (
      <Checkbox
        color="red"
        label={t('強制出力', 'Force')}
        description={t(
          '宛先の加入者に属さないところへも出力します。',
          "Output even where the entry's subscriber does not belong.",
        )}
        checked={value}
        onChange={() => onChange(!value)}
      />
    )
  );
}
