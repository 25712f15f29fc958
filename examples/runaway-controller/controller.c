/* An example to try the suite on. It is not for use in a vehicle. */
#include "controller.h"

#include <math.h>
#include <string.h>

#define LONGEST_WINDOW 100

Inputs HvThermRunawyDetnCtlr_U;
Outputs HvThermRunawyDetnCtlr_Y;
Parameters HvThermRunawyDetnCtlr_P = {
    .HvtrdOscnDetnThd = 0.25f,
    .HvtrdCanCycNoToDetOscn = 20,
    .HvtrdThermEveDetnUnitThd = 2000,
    .HvtrdBatPkgIdxMap = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16},
};

static const Inputs *const in = &HvThermRunawyDetnCtlr_U;
static Outputs *const out = &HvThermRunawyDetnCtlr_Y;
static const Parameters *const param = &HvThermRunawyDetnCtlr_P;

static struct {
  bool latched;
  uint16_t faults;                  /* last cycle's fault flags, one bit for each sensor */
  uint16_t changes[LONGEST_WINDOW]; /* which of them changed, newest cycle first */
} state;

static bool oscillates(void) {
  uint16_t faults = 0;
  for (int i = 0; i < SENSORS; i++) faults |= (uint16_t)(in->ThermEveDetnSnsrFltAry[i] << i);
  memmove(state.changes + 1, state.changes, sizeof state.changes - sizeof state.changes[0]);
  state.changes[0] = faults ^ state.faults;
  state.faults = faults;

  int window = param->HvtrdCanCycNoToDetOscn;
  if (window > LONGEST_WINDOW) window = LONGEST_WINDOW;
  for (int i = 0; i < SENSORS; i++) {
    int count = 0;
    for (int cycle = 0; cycle < window; cycle++) count += state.changes[cycle] >> i & 1;
    if ((float)count > param->HvtrdOscnDetnThd * (float)window) return true;
  }
  return false;
}

/* Sets the failure output, and tells whether a sensor that can be believed sees gas. */
static bool sees_gas(void) {
  bool gas = false;
  out->HvBatThermEveDetnFai = NOT_DETECTED;
  if (param->HvtrdThermEveDetnUnitDi) return false;
  for (int i = 0; i < SENSORS; i++) {
    float ppm = in->ThermEveDetnSnsrValAry[i];
    bool silent = in->ThermEveDetnSnsrComFaiAry[i];
    bool broken = in->ThermEveDetnSnsrFltAry[i] || isnan(ppm);
    /* The sensors may be unpowered while the service disconnect is open. */
    if (broken || (silent && in->ManSrvDiConnSt == CLOSED)) out->HvBatThermEveDetnFai = DETECTED;
    if (!broken && !silent && ppm > param->HvtrdThermEveDetnUnitThd) {
      if (!gas) out->Diagc.BatPkg = param->HvtrdBatPkgIdxMap[i];
      gas = true;
    }
  }
  return gas;
}

static bool any(const bool flags[SENSORS]) {
  for (int i = 0; i < SENSORS; i++) {
    if (flags[i]) return true;
  }
  return false;
}

void HvThermRunawyDetnCtlr_initialize(void) {
  memset(&state, 0, sizeof state);
  memset(out, 0, sizeof *out);
}

void HvThermRunawyDetnCtlr_step(void) {
  bool event = sees_gas() || any(in->BatPkgThermEveAry);
  bool risk = any(in->BatPkgSysWarnAry) || in->BatPkgBadHvBatSys;
  state.latched = event || (state.latched && !param->HvtrdMalfDiLock);
  if (!state.latched) out->Diagc.BatPkg = 0;

  CmnenaSysNotifSt status = state.latched ? DETECTED : risk ? HIGH_RISK : NOT_DETECTED;
  if (out->HvBatThermEveDetd == HIGH_RISK && status == NOT_DETECTED) out->Diagc.Warn = true;
  if (param->HvtrdWarnDiLock) out->Diagc.Warn = false;
  out->HvBatThermEveDetd = status;
  out->Diagc.Oscn = oscillates();
}
