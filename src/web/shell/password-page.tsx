import { Button, Stack, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { api, ApiError } from '../kit/api.js';
import { Failure } from '../kit/failure.js';
import { t } from '../kit/i18n.js';
import { Page, Panel } from '../kit/page.js';
import { useAction } from '../kit/queries.js';
import { NewPassword } from './new-password.js';

export function PasswordPage(): ReactNode {
  const [, navigate] = useLocation();
  const [current, setCurrent] = useInputState('');
  const [password, setPassword] = useState('');
  const change = useAction(() => api.post('session/password', { current, password }).then(() => navigate('/')), {
    done: t('パスワードを変更しました', 'The password is changed'),
    inline: true,
  });
  const wrong = change.error instanceof ApiError && change.error.problems.some(({ path }) => path[0] === 'current');
  return (
    <Page
      title={t('パスワードの変更', 'Change password')}
      description={t(
        'ほかのブラウザーではログアウトされます。SFTP や FTP でこのユーザーを使っている場合は、そのパスワードも変わります。',
        'Your other browsers are logged out. If this user logs in by SFTP or FTP, that password changes too.',
      )}
    >
      <Panel>
        <form
          onSubmit={(event) => {
            event.preventDefault();
            change.mutate();
          }}
        >
          <Stack maw={380}>
            {!wrong && <Failure error={change.error} />}
            <TextInput
              label={t('現在のパスワード', 'Current password')}
              type="password"
              autoComplete="current-password"
              value={current}
              onChange={setCurrent}
              error={
                wrong &&
                t(
                  'パスワードが違います。5 回失敗すると 5 分間変更できません。',
                  'Wrong password. After 5 failures, wait 5 minutes.',
                )
              }
              required
              withAsterisk={false}
            />
            <NewPassword value={password} onChange={setPassword} />
            <Button type="submit" loading={change.isPending}>
              {t('変更する', 'Change')}
            </Button>
          </Stack>
        </form>
      </Panel>
    </Page>
  );
}
