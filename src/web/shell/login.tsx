import { Alert, Button, Code, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { api, ApiError } from '../kit/api.js';
import { Failure } from '../kit/failure.js';
import { t } from '../kit/i18n.js';
import { rescuedWork } from '../kit/leave-guard.js';
import { useAction } from '../kit/queries.js';
import { Door } from './door.js';

export function Login({ needsAdmin }: { needsAdmin: boolean }): ReactNode {
  const [name, setName] = useInputState('');
  const [password, setPassword] = useInputState('');
  const login = useAction(() => api.post('session', { name, password }), { inline: true });
  return (
    <Door title={t('ログイン', 'Log in')} onSubmit={() => login.mutate()}>
      {needsAdmin && (
        <Alert title={t('管理者がまだいません', 'There is no admin yet')} role="note">
          {t('ホストで ', 'Run ')}
          <Code>zashiki setup</Code>
          {t(' を実行し、表示されたリンクを開いてください。', ' on the host, and open the link that it prints.')}
        </Alert>
      )}
      {rescuedWork() !== undefined && (
        <Alert color="orange" title={t('ログインが切れました', 'Your session has ended')}>
          {t(
            '変更はまだ保存されていません。同じユーザーでログインすると、入力した内容に戻ります。',
            'Your changes are not saved yet. Log in as the same user to get them back.',
          )}
        </Alert>
      )}
      {login.error instanceof ApiError && login.error.fault === 'unauthorized' ? (
        <Alert color="red">
          {t(
            'ログインできません。ユーザー名とパスワードを確認してください。5 回続けて失敗すると、5 分間ログインできません。',
            'The login was refused. Check the name and the password. After 5 failures, wait 5 minutes.',
          )}
        </Alert>
      ) : (
        <Failure error={login.error} />
      )}
      <TextInput
        label={t('ユーザー名', 'User name')}
        value={name}
        onChange={setName}
        autoComplete="username"
        autoCapitalize="none"
        autoFocus
        required
        withAsterisk={false}
      />
      <TextInput
        label={t('パスワード', 'Password')}
        type="password"
        value={password}
        onChange={setPassword}
        autoComplete="current-password"
        required
        withAsterisk={false}
      />
      <Button type="submit" mt="xs" loading={login.isPending}>
        {t('ログイン', 'Log in')}
      </Button>
    </Door>
  );
}
