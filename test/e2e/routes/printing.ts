const STAFF = 'operator admin';

export default {
  'POST entries/{id}/print': STAFF,
  'POST requests/{id}/resume': STAFF,
  'POST requests/{id}/test-print': STAFF,
};
