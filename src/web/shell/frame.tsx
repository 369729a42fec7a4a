import { AppShell, Box, Burger, Button, Group, Menu, Text } from '@mantine/core';
import { useDidUpdate, useDisclosure } from '@mantine/hooks';
import { ChevronDown, CircleUser, KeyRound, LogOut, SearchX } from 'lucide-react';
import { type ReactNode, Suspense, useRef } from 'react';
import { Link, Redirect, Route, Switch, useLocation } from 'wouter';
import { api } from '../kit/api.js';
import { Loading } from '../kit/failure.js';
import { t } from '../kit/i18n.js';
import { allowLeaving, mayLeave } from '../kit/leave-guard.js';
import { Empty, Page } from '../kit/page.js';
import { useAction } from '../kit/queries.js';
import { ROLE_NAMES } from '../kit/roles.js';
import { useUser } from '../kit/session.js';
import { CrashGuard } from './crash-guard.js';
import { Brand, LanguageButton } from './door.js';
import { inMenuOrder, Navigation } from './navigation.js';
import { PasswordPage } from './password-page.js';
import { allHeaderItems, allScreens } from './screens.js';

function UserMenu(): ReactNode {
  const logOut = useAction(async () => {
    if (!(await mayLeave())) return;
    await api.delete('session');
    allowLeaving();
    location.assign('/ui/');
  });
  return (
    <Menu position="bottom-end" withInitialFocusPlaceholder={false}>
      <Menu.Target>
        <Button
          variant="subtle"
          color="gray"
          size="xs"
          leftSection={<CircleUser size={16} />}
          rightSection={<ChevronDown size={14} />}
        >
          {useUser().name}
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Item component={Link} href="/password" leftSection={<KeyRound size={14} />}>
          {t('パスワードの変更', 'Change password')}
        </Menu.Item>
        <Menu.Item leftSection={<LogOut size={14} />} onClick={() => logOut.mutate()}>
          {t('ログアウト', 'Log out')}
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}

function NotFound(): ReactNode {
  return (
    <Page title={t('ページが見つかりません', 'No such page')}>
      <Empty
        icon={SearchX}
        title={t('この URL の画面はないか、開く権限がありません', 'This URL has no screen, or none for your role')}
        hint={t('メニューから選んでください。', 'Choose one from the navigation.')}
      />
    </Page>
  );
}

export function Frame(): ReactNode {
  const { role, terminal } = useUser();
  const [here] = useLocation();
  const [opened, { toggle, close }] = useDisclosure();
  const main = useRef<HTMLElement>(null);
  useDidUpdate(() => {
    window.scrollTo(0, 0);
    if (!main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
  }, [here]);
  const screens = allScreens.filter(({ roles }) => roles.includes(role));
  const first = inMenuOrder(screens)[0];
  return (
    <AppShell
      layout="alt"
      header={{ height: 48 }}
      navbar={{ width: 208, breakpoint: 'sm', collapsed: { mobile: !opened } }}
      padding="lg"
    >
      <AppShell.Header>
        <a href="#main" className="skip-link">
          {t('本文へ移動', 'Skip to the content')}
        </a>
        <Group h="100%" px="lg" gap="xs" wrap="nowrap">
          <Burger opened={opened} onClick={toggle} hiddenFrom="sm" size="sm" aria-label={t('メニュー', 'Navigation')} />
          <Text size="sm" c="dimmed" mr="auto" truncate>
            {ROLE_NAMES[role]} {terminal}
          </Text>
          {allHeaderItems.map(({ roles, component: Item }, index) => roles.includes(role) && <Item key={index} />)}
          <LanguageButton />
          <UserMenu />
        </Group>
      </AppShell.Header>
      <AppShell.Navbar className="side" px="xs" pb="xs" aria-label={t('メニュー', 'Navigation')}>
        <Group px={8} py={10} c="white" justify="space-between">
          <Brand />
          <Burger opened onClick={close} hiddenFrom="sm" size="sm" color="white" aria-label={t('閉じる', 'Close')} />
        </Group>
        <Navigation screens={screens} onChoose={close} />
      </AppShell.Navbar>
      <AppShell.Main id="main" tabIndex={-1} ref={main}>
        <Box maw={1600} mx="auto">
          <CrashGuard key={here}>
            <Suspense fallback={<Loading />}>
              <Switch>
                {screens.map(({ path, component: View }) => (
                  <Route key={path} path={path}>
                    <View />
                  </Route>
                ))}
                <Route path="/password" component={PasswordPage} />
                {first && (
                  <Route path="/">
                    <Redirect to={first.path} replace />
                  </Route>
                )}
                <Route component={NotFound} />
              </Switch>
            </Suspense>
          </CrashGuard>
        </Box>
      </AppShell.Main>
    </AppShell>
  );
}
