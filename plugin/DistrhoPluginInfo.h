// What DPF asks of a plug-in. Projects find it again by these names and numbers, so they never change.
#pragma once

#define DISTRHO_PLUGIN_BRAND "chordd"
#define DISTRHO_PLUGIN_NUM_OUTPUTS 2
#define DISTRHO_PLUGIN_IS_RT_SAFE 1
#define DISTRHO_PLUGIN_WANT_MIDI_INPUT 1
#define DISTRHO_PLUGIN_WANT_MIDI_OUTPUT 1
#define DISTRHO_PLUGIN_WANT_TIMEPOS 1

#ifdef CHORDD_INSTRUMENT  // for hosts that give notes to instruments alone
#define CHORDD_LABEL "chordd_notes"
#define CHORDD_ID 'c', 'h', 'd', 'N'
#define DISTRHO_PLUGIN_NAME "chordd notes"
#define DISTRHO_PLUGIN_URI "urn:chordd:notes"
#define DISTRHO_PLUGIN_CLAP_ID "chordd.notes"
#define DISTRHO_PLUGIN_CLAP_FEATURES "instrument", "analyzer", "stereo"
#define DISTRHO_PLUGIN_VST3_CATEGORIES "Instrument|Tools|Stereo"
#define DISTRHO_PLUGIN_IS_SYNTH 1
#define DISTRHO_PLUGIN_NUM_INPUTS 0
#else
#define CHORDD_LABEL "chordd"
#define CHORDD_ID 'c', 'h', 'd', 'E'
#define DISTRHO_PLUGIN_NAME "chordd"
#define DISTRHO_PLUGIN_URI "urn:chordd:effect"
#define DISTRHO_PLUGIN_CLAP_ID "chordd.effect"
#define DISTRHO_PLUGIN_CLAP_FEATURES "audio-effect", "note-effect", "analyzer", "stereo"
#define DISTRHO_PLUGIN_VST3_CATEGORIES "Fx|Analyzer|Stereo"
#define DISTRHO_PLUGIN_LV2_CATEGORY "lv2:AnalyserPlugin"
#define DISTRHO_PLUGIN_NUM_INPUTS 2
#endif
