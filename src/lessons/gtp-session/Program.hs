{-# LANGUAGE FlexibleContexts #-}
import Control.Monad (forM_, unless, when)
import Control.Monad.Except
import Control.Monad.State
import Control.Monad.Trans.Except (throwE)
import Data.Bits
import Data.Char (chr, ord, toLower)
import Data.List (intercalate)
import qualified Data.Map as Map
import Data.Maybe (catMaybes, fromMaybe)
import Text.Printf (printf)

data Failure
  = ElementMissing Int | UnknownApn String | Malformed String

type Session = (Int, String)

data Gateway = Gateway
  { apns :: [String]
  , lastTeid :: Int
  , sessions :: Map.Map Int Session }

type App = StateT Gateway (ExceptT Failure IO)

createSession :: Request -> App Int
createSession (Request _ maybePeer maybeApn) = do
  teid <- gets ((+ 1) . lastTeid)
  modify $ \g -> g { lastTeid = teid }
  peer <- need fteidType maybePeer
  name <- need apnType maybeApn
  known <- gets apns
  unless (name `elem` known) $ lift (throwE (UnknownApn name))
  modify $ \g ->
    g { sessions = Map.insert teid (peer, name) (sessions g) }
  pure teid
  where
    need kind = maybe (lift (throwE (ElementMissing kind))) pure

answer :: Request -> App Bytes
answer r@(Request number _ _) =
  (createSession r >>= accept) `catchError` refuse
  where
    say verdict reply = reply <$ liftIO
      (putStrLn ("request " ++ show number ++ ": " ++ verdict))
    accept teid =
      say ("accepted as TEID " ++ show teid) (accepted r teid)
    refuse (ElementMissing kind) =
      say ("element " ++ show kind ++ " missing")
        (elementMissing r kind)
    refuse (UnknownApn name) =
      say ("unknown APN " ++ show name) (unknownApn r)
    refuse other = throwError other

-- This version has no socket. Packets arrive and leave as lists.
serve :: [Bytes] -> App [Bytes]
serve = fmap catMaybes . mapM (\p -> step p `catchError` dropped)
  where
    step packet = liftEither (decode packet) >>= fmap Just . answer
    dropped (Malformed why) =
      Nothing <$ liftIO (putStrLn ("dropped: " ++ why))
    dropped other = throwError other

demo :: IO ()
demo = do
  Right (answers, gateway) <- runExceptT $
    runStateT (serve packets) (Gateway ["internet", "ims"] 0 Map.empty)
  forM_ answers $ putStrLn . ("answer " ++) . concatMap (printf "%02x")
  putStrLn (show (Map.size (sessions gateway)) ++ " sessions")

-- Set-up
-- The packet format, as in gtp.ts, and the packets of demo.ts.
type Bytes = [Int]

data Request = Request Int (Maybe Int) (Maybe String)

apnType, fteidType :: Int
(apnType, fteidType) = (71, 87)

decode :: Bytes -> Either Failure Request
decode packet = do
  let end = 4 + number 2 2 packet
  when (end < 12 || length packet < end) $ truncated "packet"
  unless (head packet .&. 0xe8 == 0x48 && packet !! 1 == 32) $
    Left (Malformed "not a Create Session Request")
  found <- elements (drop 12 (take end packet))
  Request (number 8 3 packet)
    <$> traverse teid (lookup (fteidType, 0) found)
    <*> traverse (fmap (intercalate ".") . labels) (lookup (apnType, 0) found)
  where
    truncated what = Left (Malformed ("truncated " ++ what))
    number from size = foldl (\n b -> n * 256 + b) 0 . take size . drop from
    cut what size bytes
      | length bytes < size = truncated what
      | otherwise = Right (splitAt size bytes)
    elements [] = Right []
    elements bytes = do
      (one, rest) <- cut "element" (4 + number 1 2 bytes) bytes
      (((head one, one !! 3 .&. 0x0f), drop 4 one) :) <$> elements rest
    labels [] = Right []
    labels (size : bytes) = do
      (label, rest) <- cut "APN" size bytes
      (map (toLower . chr) label :) <$> labels rest
    teid bytes =
      let size = sum [n | (at, n) <- [(7, 4), (6, 16)], testBit (number 0 1 bytes) at]
       in number 1 4 bytes <$ cut "F-TEID" (5 + size) bytes

bigEndian :: Int -> Int -> Bytes
bigEndian size n = [shiftR n (8 * i) .&. 0xff | i <- [size - 1, size - 2 .. 0]]

element :: Int -> Int -> Bytes -> Bytes
element kind slot value = kind : bigEndian 2 (length value) ++ slot : value

fteid :: Int -> Int -> Int -> Bytes
fteid slot interface teid = element fteidType slot $
  (0x80 .|. interface) : bigEndian 4 teid ++ [127, 0, 0, 1]

message :: Int -> Int -> Int -> [Bytes] -> Bytes
message kind teid number body = [0x48, kind] ++ bigEndian 2 (length rest) ++ rest
  where
    rest = bigEndian 4 teid ++ bigEndian 3 number ++ 0 : concat body

response :: Request -> Bytes -> [Bytes] -> Bytes
response (Request number peer _) cause more =
  message 33 (fromMaybe 0 peer) number (element 2 0 cause : more)

accepted, elementMissing :: Request -> Int -> Bytes
accepted r teid = response r [16, 0] [fteid 1 7 teid]
elementMissing r kind = response r ([70, 0] ++ element kind 0 []) []

unknownApn :: Request -> Bytes
unknownApn r = response r [78, 0] []

packets :: [Bytes]
packets =
  [ request 1 [apn ["internet"], sender 0xa1]
  , request 2 [sender 0xa2]
  , request 3 [apn ["internet"]]
  , request 4 [apn ["nowhere", "example"], sender 0xa4]
  , take 20 (request 5 [apn ["internet"], sender 0xa5])
  , request 6 [apn ["IMS"], sender 0xa6]
  ]
  where
    request = message 32 0
    sender = fteid 0 6
    apn = element apnType 0 . concatMap (\label -> length label : map ord label)

main :: IO ()
main = demo
