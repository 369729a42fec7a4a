#!/usr/bin/env node
import { main } from '../main.js';

void main(['fset', ...process.argv.slice(2)]);
