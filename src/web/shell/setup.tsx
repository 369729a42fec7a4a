import { Button, Text, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { api } from '../kit/api.js';
import { Failure } from '../kit/failure.js';
import { t } from '../kit/i18n.js';
import { useAction } from '../kit/queries.js';
import { Door } from './door.js';
import { NewPassword } from './new-password.js';

/** The code is in the link's fragment, which reaches no log. */
export function Setup(): ReactNode {
  const [, navigate] = useLocation();
  const [name, setName] = useInputState('admin');
  const [password, setPassword] = useState('');
  const create = useAction(
    async () => {
      await api.post('setup', { code: location.hash.slice(1), name, password });
      navigate('/', { replace: true });
    },
    { inline: true },
  );
  return (
    <Door title={t('最初の管理者を作成', 'Create the first admin')} onSubmit={() => create.mutate()}>
      <Text size="sm" c="dimmed">
        {t(
          'このリンクは 1 回だけ使えます。ほかのユーザーは、あとで追加できます。',
          'This link works once. You can add other users afterwards.',
        )}
      </Text>
      <Failure error={create.error} />
      <TextInput
        label={t('ユーザー名', 'User name')}
        description={t('半角の英数字と _ . @ -', 'Letters, digits and _ . @ -')}
        value={name}
        onChange={setName}
        autoComplete="username"
        required
        withAsterisk={false}
      />
      <NewPassword value={password} onChange={setPassword} />
      <Button type="submit" mt="xs" loading={create.isPending}>
        {t('作成してログイン', 'Create and log in')}
      </Button>
    </Door>
  );
}
