/** The comment lines of Debian's, Red Hat's and Certbot's files. Written by scripts/stock-comments.ts. */
export const STOCK_FINGERPRINTS: string = `
10013fc 105plft 1079h3a 10f4qfj 10hrw65 10nhda2 10njv17 10qsfah 10r16bu 10s5bg5 10vkvm9 1115pfy 1120z45
114n1y5 115u550 11876g7 1188mj8 118bnvg 11asc93 11azxk6 11bo0p1 11dzssb 11elx71 11gts2d 11jc38h 11lmnq7
11n7juw 11p08fd 11sg7n9 11u0r1f 11u6ybt 11vgccq 11vk1iv 11x77jr 11y8ke0 11z8tbk 121ksxn 1223vqq 123webx
12729r3 12f93fy 12fxu8 12i6ny8 12j8lqm 12jboc4 12kcdnl 12l8zq5 12mfxhu 12nhnqh 12oosbc 12s9hs5 12t5nvs
12urr0r 12yv155 12zovi4 131pr6 132tpbn 135f5ol 13c7ied 13cru9p 13l36uo 13mjhil 13ooc2u 13ukzvn 13vrb7o
13zy808 14169er 143veja 144rr5n 144u7b 14863pq 149o3sn 149xidc 14g9rkg 14jpejf 14mg0kl 14ovxub 14so568
14zv2oj 150wbs9 152ngc3 159psm0 15co85q 15i6v87 15ie8ql 15j546b 15je0bc 15jkue6 15k8z4c 15lk3bw 15mtngl
15o9l7u 15rsiic 15ulrwg 15xromt 15y4t21 15zyhzo 162mt4o 1633nk5 166tawp 168cx1h 1695a9b 16gipqs 16mu20w
16oof6l 16pxqlm 16qjvwz 16r0vse 16rmhss 16u4v4e 170ifmk 177mq76 177ozum 17czi62 17dtk82 17gwgtk 17iy61y
17liruh 17nfing 17pcpq3 17quf07 17rs31f 17sj4s 17uuw3t 17wxs8w 17ywsja 1837a1k 1881w08 18d6udj 18e9ots
18g3drx 18iltgi 18j8q4j 18jzgqp 18nhiep 18nig9y 18qw67n 18tmamk 18ycl8z 191ut7f 19292lq 194qoca 1954o3p
196pnx0 197qegn 1984ik0 198ptkx 19bx286 19cd72w 19d02mi 19gavxg 19hmjno 19p7k7z 19q832n 19rghhx 19uh025
19uv4lz 19vdm6d 19waidm 19xk1aa 1a3fz5j 1a3xa4o 1a4p065 1a4xde 1a54cts 1a5h05g 1a68c0r 1aa1s8a 1aghzqg
1agr94y 1ah3gtf 1aw9ax8 1ax3y62 1aydq8a 1b4dhx6 1b5pimu 1b7ibmc 1b7yqjv 1bfbqti 1bhnx6t 1bhoesr 1bhpp2c
1bht3xj 1bkflps 1blqlzg 1bmmko3 1boxb7v 1br5dv0 1br9dge 1btlrkq 1bztkxi 1bzvffr 1c2p5s0 1c38mia 1c4tpcw
1c7w51d 1ca1b3o 1ca1nk4 1calw1z 1ccj8b5 1cev5p 1cf7qfj 1chz9az 1cn2r7r 1cn4sye 1co4eaz 1cri29z 1ct7mq4
1ctip13 1cuf1yw 1cuqhn9 1cwr3bo 1cysukg 1czu73w 1d0ands 1d4p95q 1d4rkoi 1d6s2ol 1d89eld 1datpqe 1dhp7jl
1dhvonh 1djyzri 1dkaweu 1dl71ks 1dl7yuv 1dlnsp2 1dmawj6 1do23yz 1dpf5hx 1dsi8wg 1duxsvn 1dzb80v 1e8vbv2
1ecv1ag 1ed0sgd 1eder2l 1efruu1 1egmgmn 1eje54s 1em6uq6 1em9ndv 1escynl 1eujgn7 1eyvuuy 1f60ypj 1f77ush
1f9v9ol 1ffv1q7 1fhsc1n 1fju9xg 1fk148y 1fngjsq 1fnp7lk 1fny4mp 1fqlaue 1fqobid 1ft653t 1fxi47k 1g1o0ai
1g1o2p3 1g32hie 1g384r5 1g3ykxf 1g6ywc9 1g7ie2i 1gcwsjy 1gd3igf 1gjrgs3 1gmzy0i 1gntlup 1gokbp4 1gpkx3z
1gq4ugy 1gti4sz 1gwl574 1gwyf3a 1gy3s8n 1gznh4h 1h3dn2y 1h72xhb 1h9djfa 1hj259z 1hm4py5 1hnvr0s 1holr8c
1hruxtu 1hrv4sw 1i3zyc6 1i9gzpx 1id9azd 1idt4c3 1ijtz2n 1ikwhku 1ivrkds 1iz2zee 1j0uskl 1j16v3d 1j3b9og
1j5ax8n 1j7aop7 1j8hbwo 1j8ktyi 1jcfwmz 1jmrxqz 1jqm980 1jtbf38 1jy58sr 1jzubae 1k2ys76 1k42ax9 1kayeij
1kc0th1 1kcfmis 1key9xa 1kfnv84 1kg4mqm 1khzl2 1kng4zc 1kpc54l 1kq53pr 1kryvv9 1kvvawa 1ky8q9d 1kyk7k4
1kyozal 1kz30tq 1l284z4 1l2prxh 1l3p8vh 1l5mttn 1l7dhqk 1l85ze5 1lapaqw 1lcko5x 1lcngks 1lgw53t 1lijoqu
1lnqum3 1lnx0pv 1luqimx 1lwwdso 1lyn1v2 1lzla8v 1m1mjom 1m35gwn 1m7j4w4 1m860wp 1mik51j 1mntrcj 1mp4nwa
1mpyku7 1mqozop 1mqx2yw 1mtpikq 1mu283o 1n0u1jo 1n2xjfl 1n3od7i 1n7wd22 1n8mig1 1n90w7r 1nb80ln 1nbcuuh
1ndtjvj 1ndtm7c 1ne7gg3 1ni1itw 1nia4ab 1nidj1o 1njl0xj 1nk3frv 1nn3a5u 1nnrpjx 1nw52s7 1nxd153 1o0w2yj
1o4exbi 1o4sap6 1oc9ey9 1ohhifi 1oiygy2 1ojnf1c 1ok9vrd 1olksfo 1ookquf 1ouq5n7 1oxd6iq 1oy76ed 1oyjjgt
1ozz6ao 1p20w0c 1p3lgla 1p4oaar 1p61899 1p7su1z 1p9tpr0 1pg7c4l 1phyuh9 1pmg6y4 1pqp7i4 1q0yvxp 1q8sm99
1qamn2t 1qbvq0y 1qeqwxh 1qfurde 1qir3e 1qptp8x 1qt0lnn 1quxs6z 1qv02st 1qx4ogp 1qyahy0 1qzb8gf 1qzmy6y
1r2am9y 1r69ipo 1r7basv 1r8ueau 1raeahp 1rc9t88 1rj8x88 1rpyzh6 1rqjyx8 1ru47ek 1rw113w 1ry3e6l 1ryuuue
1rz30qw 1s3ik8a 1s67y0 1s6o38a 1schcxq 1sl3tey 1smzmsa 1sow8vh 1st5vuc 1sv9ban 1svmd06 1svp9jy 1swiq36
1swr996 1sxldgu 1syn3yk 1t0e5k8 1t0tqdz 1t0umx2 1t1rm6s 1t7wfyr 1t8cj0z 1t8p3ms 1tbk6ue 1tg48te 1tife66
1tnl3dw 1toxzmi 1tpzmdm 1ttqu31 1tze62u 1u03b4l 1u1lcps 1u6c0e7 1uaqluo 1udy7q5 1uhly06 1ukgyku 1uowgws
1uq20rz 1uq3afs 1uq8v86 1utl3ja 1uu6odk 1uum4e 1uzo87o 1v87dw0 1v8jgiz 1v8l88 1v9sdac 1vcreuh 1vespmr
1vh2ibq 1vjk0pm 1vkypyw 1vpgdc9 1vpi60x 1vq1z21 1vqgaq6 1vun82s 1vv5wez 1vxc7c8 1w34iae 1w5rjts 1w6bwzo
1wb73hi 1wdxiq7 1wesro5 1wh76x2 1wh8a7b 1whod51 1wmgi5h 1wn168 1wp5rhn 1wylggx 1wz1g44 1x56s9n 1xaevwj
1xeul1a 1xg37xt 1xiclri 1xjeyg9 1xnpn5u 1xntcft 1xosztp 1xpk6g2 1xpmtep 1xqmf5o 1xzazcf 1y3s42e 1y3u4j7
1y4zt8q 1y6d6fj 1y6tlg1 1y8y8cs 1y9daqb 1yae9ew 1ydqfqc 1yg3x6w 1yg4yc6 1yhy1re 1yjb9vb 1yjtkwd 1yk8ggl
1yn1ksc 1yo6dvl 1yo7qms 1yo87kh 1yqc7kh 1yqor28 1yrbvj8 1ywm1ik 1ywp8ih 1yx21al 1yy4ma7 1z0g7fy 20r5dd
20z6x9 21xf2o 2236p3 249xox 264610 28yfd2 2bxcpi 2h7re5 2ivbq5 2kti0 2pnx3z 2vh04f 2xaqoe 339kzh 368mp7
36wu45 37nt5j 3bizgh 3eey82 3hz9u9 3knjdi 3o8ojw 3oldrn 3p5ii3 3rnt61 3s1hf4 3yupa4 3zdjf9 43kmvh 48yx1o
4g7zfc 4lkizx 4m35i1 4mjdw8 4xa1uf 4yh8gl 4yt819 52pmqy 54140d 541bvu 57llmk 58kdvp 5cbe9 5ckmx3 5ctuuh
5f996k 5kjucn 5rni9m 5znbvz 60l1rq 61ni1y 621w1i 64tdcl 66n5p7 6c3spx 6gcopp 6hgp0l 6ityvc 6jkfj 6mnc2f
6n28fj 6rxulo 6t3497 6vpywa 6xjjkp 6ygbx8 6yghb7 701eq8 730gu9 734mvk 74ptie 7505tr 7b42sg 7e1j79 7hkad4
7t4xks 7th436 7v7xnp 7x7jy0 86jx62 87amsd 8a9vfo 8bw5vj 8ikta2 8ix4y3 8twvm4 91b5t0 92m1e0 92xxc8 94e7ul
98qniw 99iwet 9eexl9 9f9od8 9i96hy 9ikfzj 9mg376 9n8365 9o7jrt 9opuoz 9rdnpn 9s559m 9sdoep a1dn2r a50fqq
a65dkh a9exv7 a9sxg aaumdf acqje0 af3gnl akqy97 aosq7x ar0d3g as85we au8p6d awcjk5 awylwe axpluw axv89v
b1k7eo b1xzcy b2tsdy b3vrg4 b7i9d7 b7qe7q b7rfpb ba7nxo bai6ae bbybqi bf6va7 bfp6u9 bg8ea9 brr9dz btan1n
btb9ya bubewo bwrb0i bxdv0u c1dvb6 c8nru9 c8rcu cadr43 cdv95j cfdmi2 cfdznl coelk ct15jk cvq8om cw8h3c
cwoork cwox3x d0auk9 d2u67r d3g8jf d3not0 d41chj d434yn d5224x d5rrxi d6kqfz d8tex3 daeug diumor djev8s
dm2bx dqs1b7 dthe3k dvlxbe e06opc e15k3a e4mgoa ec6tcm ecak6t eeqwyb ek7thf elm01e em7slb eojw3l evm1ac
ew10c5 exuqfo ey4o00 eyf2jt f1ny4e f299oa f5a5p6 f69xqc f6k22j fc3elp fe3m9z feokjj fh9mtq fhqgwd fhswca
fi84hn fmgvqi fo99h0 fok763 fs57xu fw472p fx3qff fyqtor fzqfgy g0izci g2dcxp g2jx2h g33w0r g4pj3a g65l82
g78pky g9v1ye gbrjhe gc76l gc9ag9 gg2c9w gihiw0 gm4lpp gp8jep gsddv7 gtwjxi gv3fj0 gwpp7g gxz38o gz3oha
h16n3u h5l0tx h70byt h893lf h8s6z6 hi906i hil9mg hjo9ct hr50g4 hrogrf huy9eb hxsex5 hy7z6m i1razp i4iblt
i5phrd i9lut3 ib0io3 idy44x iei3aq ieie5k if8n1y ifessd ig6jth ijdlme inypvr itz4f6 iv12wl ixatea izbe5q
j0fyzv j6cgob j6si6y j9hd56 jaecj3 jagumn jbtbh4 jg302m jim2ir jkztfk jmi4pa jn2hpc jnyxvq jo8pzl jtd7nd
juv26y juz5vk jwb9dd jww06u jxaowb k08mri k0w8dc k58gux khesj8 kj8guu kmqpy3 knu5gs kxda49 ky5ill l33576
l3ee4w l7vzam l9k4gd layl5x lbeyva lcvp31 leozj9 ljgb8n lm7e12 lny4e1 lo1p0z lrz4l8 m0bpf4 maj4g1 mgrpuh
mgzjvk mjhg0p mll0yd mptq1f msd6s2 mxck39 mz1bej mzy4nx n12lml n2qtz7 n7mei2 n7pwbp nbqsq9 ndmxdp necrf5
nfe2dr nq6k6l nt1hg8 nv8h1f nw7h2u nwkahu nxwpk o23tut o4kk07 oaaqme oaiwtf oi3tj6 ojuqyx olrfr4 oooxjf
op3lr7 or8b5o orfq9i ou6ptq oxiv8g p0b9v3 p54kw5 p73qua pa401v pc8a05 pe9792 pivvc0 pk1h3q pkvtui pkw1vq
plukkh pmjh5 po3vjc pvm9yo q2qwix q6r43t q7xl04 q9p0gc qavlw6 qdhelq qhenuu qmikk3 qriut0 qs1wlj qs5zka
qslhwl qt55sx r2v3fy r347i2 r41ie6 r4fwwp r6m4hd r827ms r8c5j7 rjh0q3 rkbw4 rodepx rrf6bh rwcv6x ryq7zl
s0z82q s25jhn s6e2xx sbdb0k sem7tz sl7ugt sn5j03 sqkjno suzfns svr5ji swl6ol t27bhx t8vj5d t9je tavqpl
te4opp thyze5 tiwypr tm48wh tooy70 tqlol4 trj2wv tsopwm tu54xq tuwk3h tvbvho tvl002 tvps4o tw0tml txk8lb
u01sif u0a5vb u29cxd u2rjh3 udbdcp udh479 udydoy ujtrlk umskq9 unuc9q us07y8 uz6r35 vad18 vax7hb vbdccx
vka108 vq6qdt w19tur w44mfp w800v w9qut we4r7r wfil78 wgba6q wi2qfk wis2ly wtg179 wur8ez wyb7rc wyl9mg
x0aim1 x5rq5p x7hsu xdopmk xe7962 xg72lo xjbt7j xnr2js xp1oht xp4a97 xrhntl xv2vb xvpumb y0jezd y5dnv8
y61dfo y6fqgf y6nxyv y6sal0 y6sowp y8do4b yc9qrm ycfdaf ydvuxx yf37l0 yimhkg yin9zn ykl0jn ynkak0 yqqljd
yxxp13 z0rim8 z1mt6t z2cect z3xzu2 z4ckuv z69iff z92407 zbbe20 zbpmn1 zfmg41 zhsuob zjbl3u zlva2h zp1jov
`;
