/** An example of a gateway's messages. The source defines none, and this is not the consortium's protocol. */
export const gatewayDbc = `VERSION ""

BU_: Master Slave

BO_ 1280 Switches: 2 Master
 SG_ Balance : 0|6@1+ (1,0) [0|63] "" Slave
 SG_ Spare : 8|6@1+ (1,0) [0|63] "" Slave

BO_ 1281 ScanRequest: 1 Master
 SG_ Start : 0|1@1+ (1,0) [0|1] "" Slave

BO_ 1296 CellReport: 5 Slave
 SG_ Cell : 0|8@1+ (1,0) [0|5] "" Master
 SG_ CellVoltage : 8|16@1+ (0.0001,0) [0|6.5535] "V" Master
 SG_ LowerVoltage : 24|16@1+ (0.0001,0) [0|6.5535] "V" Master

BO_ 1312 ElementReport: 7 Slave
 SG_ Cell : 0|8@1+ (1,0) [0|5] "" Master
 SG_ Row : 8|8@1+ (1,0) [0|6] "" Master
 SG_ Column : 16|8@1+ (1,0) [0|6] "" Master
 SG_ Temperature : 24|16@1- (0.01,0) [-327.68|327.67] "degC" Master
 SG_ Capacitance : 40|16@1+ (0.02,0) [0|1310.7] "pF" Master

CM_ BO_ 1280 "Sets the AFE's balancing channels, which hold until the next such frame. Bit n is cell n.";
CM_ SG_ 1280 Balance "1 loads the cell with its balancing resistor.";
CM_ SG_ 1280 Spare "The level of the cell's spare balancing channel, which is its read-out circuit's CLK.";
CM_ BO_ 1281 "Start = 1 has the slave scan all six circuits once, and send 210 ElementReport frames in any order.";
CM_ BO_ 1296 "Sent for each cell, unasked, once in each report period.";
CM_ SG_ 1296 CellVoltage "The sum of the cell's two AFE channels.";
CM_ SG_ 1296 LowerVoltage "The lower half of the divider, at the circuit's present position.";
CM_ BO_ 1312 "One position of one cell. Cells, rows and columns count from 0; the reference row is left out.";
`;
