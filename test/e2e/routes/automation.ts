const STAFF = 'operator admin';

export default {
  'GET schedules': STAFF,
  'POST schedules/preview': STAFF,
  'GET schedules/{id}/next': STAFF,
  'POST schedules/{id}/run': STAFF,
  'GET runs': STAFF,
  'GET runs/{id}': STAFF,
  'POST runs/{id}/cancel': STAFF,
  'POST runs/{id}/rerun': STAFF,
  'GET firings': STAFF,
  'GET firings/{id}': STAFF,
  'POST firings/{id}/rerun': STAFF,
  'GET jobs': STAFF,
  'GET alerts': STAFF,
  'POST alerts/{id}/acknowledge': STAFF,
  'POST alerts/routes/{id}/test': 'admin',
};
