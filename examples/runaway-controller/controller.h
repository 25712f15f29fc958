/* A thermal runaway detection controller, with the interface that model-based code generators emit. */
#ifndef CONTROLLER_H
#define CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#define SENSORS 16

typedef enum { PARKED, STANDBY, CHARGING, DRIVING } CmnenaVehSt;
typedef enum { OPEN, CLOSED } CmnenaSwtNotifSt;
typedef enum { NOT_DETECTED, HIGH_RISK, DETECTED } CmnenaSysNotifSt;

typedef struct {
  CmnenaVehSt VsmSt;
  bool VsmStVld;
  CmnenaSwtNotifSt ManSrvDiConnSt;
  float ThermEveDetnSnsrValAry[SENSORS];
  bool ThermEveDetnSnsrFltAry[SENSORS];
  bool ThermEveDetnSnsrComFaiAry[SENSORS];
  bool BatPkgSysWarnAry[SENSORS];
  bool BatPkgThermEveAry[SENSORS];
  bool BatPkgBadHvBatSys;
} Inputs;

typedef struct {
  CmnenaSysNotifSt HvBatThermEveDetd;
  CmnenaSysNotifSt HvBatThermEveDetnFai;
  struct {
    uint8_t BatPkg;
    bool Warn;
    bool Oscn;
  } Diagc;
} Outputs;

typedef struct {
  float HvtrdOscnDetnThd;
  uint16_t HvtrdCanCycNoToDetOscn;
  uint16_t HvtrdThermEveDetnUnitThd;
  uint8_t HvtrdBatPkgIdxMap[SENSORS];
  bool HvtrdMalfDiLock;
  bool HvtrdThermEveDetnUnitDi;
  bool HvtrdWarnDiLock;
} Parameters;

extern Inputs HvThermRunawyDetnCtlr_U;
extern Outputs HvThermRunawyDetnCtlr_Y;
extern Parameters HvThermRunawyDetnCtlr_P;

void HvThermRunawyDetnCtlr_initialize(void);
/* One CAN cycle. */
void HvThermRunawyDetnCtlr_step(void);

#endif
