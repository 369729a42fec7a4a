import { Alert, Button, Code, Group, NativeSelect, Stack, TextInput } from '@mantine/core';
import { useClipboard, useInputState } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import type { TokenView } from '../../auth/auth.schema.js';
import { api } from '../kit/api.js';
import { t } from '../kit/i18n.js';
import { useAction } from '../kit/queries.js';
import { ROLE_NAMES } from '../kit/roles.js';
import { KeyInput } from './form/key-input.js';
import { ProblemList } from './form/problem-list.js';
import { KINDS } from './kinds/all.js';

const HOLDERS = {
  operator: {
    label: ROLE_NAMES.operator,
    help: t('バッチのコマンドと待ち行列の操作ができます。', 'Runs batch commands, and steers queues.'),
  },
  admin: { label: ROLE_NAMES.admin, help: t('保守を含むすべての操作ができます。', 'Can do everything.') },
  user: {
    label: t('ユーザー', 'User'),
    help: t(
      'そのユーザーの役割、アクセス権、接続元の制限を引き継ぎます。',
      "Has that user's role, rights and allowed addresses.",
    ),
  },
  terminal: {
    label: t('端末', 'Terminal'),
    help: t('その端末のエージェントに使います。', "For that terminal's agent."),
  },
};

function Secret({ token, onClose }: { token: string; onClose: () => void }): ReactNode {
  const { copy, copied } = useClipboard();
  return (
    <Stack>
      <Alert color="orange">
        {t(
          'トークンを表示するのはこの 1 回だけです。今すぐ安全な場所に控えてください。',
          'The token is shown only now. Keep it in a safe place.',
        )}
      </Alert>
      <Code p="sm" fz="sm">
        {token}
      </Code>
      <Group justify="flex-end" gap="xs">
        {isSecureContext && (
          <Button variant="default" autoFocus onClick={() => copy(token)}>
            {copied ? t('コピーしました', 'Copied') : t('コピー', 'Copy')}
          </Button>
        )}
        <Button onClick={onClose}>{t('控えました', 'I have kept it')}</Button>
      </Group>
    </Stack>
  );
}

export function NewToken({ onClose }: { onClose: () => void }): ReactNode {
  const [name, setName] = useInputState('');
  const [holder, setHolder] = useState<keyof typeof HOLDERS>('operator');
  const [key, setKey] = useState('');
  const named = holder === 'user' || holder === 'terminal';
  const create = useAction(
    () => api.post<TokenView>('tokens', { name, ...(named ? { [holder]: key } : { role: holder }) }),
    { inline: true },
  );
  if (create.data) return <Secret token={create.data.token!} onClose={onClose} />;
  const nameText = {
    label: t('トークン名', 'Name'),
    help: t('用途がわかる名前。半角の英数字と _ . @ -', 'What it is for, in letters, digits and _ . @ -'),
  };
  return (
    <Stack
      component="form"
      onSubmit={(event) => {
        event.preventDefault();
        create.mutate();
      }}
    >
      <ProblemList error={create.error} texts={{ ...KINDS.users.fields, name: nameText }} />
      <TextInput
        label={nameText.label}
        description={nameText.help}
        value={name}
        onChange={setName}
        required
        withAsterisk={false}
        data-autofocus
      />
      <NativeSelect
        label={t('権限', 'Acts as')}
        description={HOLDERS[holder].help}
        data={Object.entries(HOLDERS).map(([value, { label }]) => ({ value, label }))}
        value={holder}
        onChange={(event) => {
          setHolder(event.currentTarget.value as typeof holder);
          setKey('');
        }}
      />
      {named && (
        <KeyInput
          source={`${holder}s`}
          label={HOLDERS[holder].label}
          value={key}
          onChange={setKey}
          required
          withAsterisk={false}
        />
      )}
      <Button type="submit" loading={create.isPending}>
        {t('発行する', 'Create')}
      </Button>
    </Stack>
  );
}
