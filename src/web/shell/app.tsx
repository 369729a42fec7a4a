import { Container, MantineProvider } from '@mantine/core';
import { Notifications } from '@mantine/notifications';
import { QueryClientProvider, useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { Router, useLocation } from 'wouter';
import { ConfirmDialog } from '../kit/confirm.js';
import { Failure, Loading } from '../kit/failure.js';
import { language } from '../kit/i18n.js';
import { askBeforeLeaving } from '../kit/leave-guard.js';
import { queryClient } from '../kit/queries.js';
import { UserContext } from '../kit/session.js';
import { Frame } from './frame.js';
import { Login } from './login.js';
import { sessionQuery } from './session-query.js';
import { Setup } from './setup.js';
import { cssVariables, theme } from './theme.js';

/** The login takes the place of any screen, so that a link still leads to its screen afterwards. */
function Entrance(): ReactNode {
  const { data, error } = useQuery(sessionQuery);
  const [path] = useLocation();
  if (!data) return <Container p="xl">{error ? <Failure error={error} /> : <Loading />}</Container>;
  if (!data.user) return path === '/setup' && data.needsAdmin ? <Setup /> : <Login needsAdmin={data.needsAdmin} />;
  return (
    <UserContext value={data.user}>
      <Frame key={data.user.name} />
    </UserContext>
  );
}

export function App({ nonce }: { nonce: string }): ReactNode {
  useEffect(() => document.documentElement.setAttribute('lang', language), []);
  return (
    <MantineProvider
      theme={theme}
      cssVariablesResolver={cssVariables}
      forceColorScheme="light"
      getStyleNonce={() => nonce}
    >
      <QueryClientProvider client={queryClient}>
        <Router base="/ui" aroundNav={askBeforeLeaving}>
          <Entrance />
          <ConfirmDialog />
          {/* Below the dialogs, whose buttons they would cover. */}
          <Notifications position="bottom-center" zIndex={190} />
        </Router>
      </QueryClientProvider>
    </MantineProvider>
  );
}
