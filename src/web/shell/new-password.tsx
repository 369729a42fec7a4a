import { TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { t } from '../kit/i18n.js';

/** The browser keeps the form from being sent until both entries agree. */
export function NewPassword({ value, onChange }: { value: string; onChange: (value: string) => void }): ReactNode {
  const [again, setAgain] = useInputState('');
  const mismatch = again === value ? '' : t('パスワードが一致しません', 'The passwords differ');
  const common = { type: 'password', autoComplete: 'new-password', required: true, withAsterisk: false };
  return (
    <>
      <TextInput
        {...common}
        label={t('新しいパスワード', 'New password')}
        description={t('8 文字以上', '8 characters or more')}
        minLength={8}
        value={value}
        onChange={(event) => onChange(event.currentTarget.value)}
      />
      <TextInput
        {...common}
        ref={(input) => input?.setCustomValidity(mismatch)}
        label={t('確認のためもう一度', 'Once more')}
        value={again}
        onChange={setAgain}
        error={!value.startsWith(again) && mismatch}
      />
    </>
  );
}
